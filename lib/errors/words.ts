// Puts keys, types, paths and suggestions into the words of a message.
import { isPromise, type Key } from '../values/plain.ts';

/** Quotes a key for a message. JSON escapes line breaks, so a key cannot fake a line of the message. */
export const quote = (key: Key): string => (typeof key === 'string' ? JSON.stringify(key) : bare(key));

const bare = (key: Key): string => JSON.stringify(String(key)).slice(1, -1);

/** Names a value's type and never the value, which may be a secret. */
export function typeOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (isPromise(value)) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Ends a sentence such as "Building x failed": with the error's message if it has one, or else with a full stop. */
export function because(error: unknown): string {
  const reason = (error as Error | undefined)?.message;
  return typeof reason === 'string' ? `: ${reason}` : '.';
}

export const quoteAll = (named: readonly { readonly key: Key }[]): string =>
  named.map(({ key }) => quote(key)).join(', ');

export function formatPath(path: readonly Key[]): string {
  const shown = path.length > 20 ? [...path.slice(0, 10), '…', ...path.slice(-9)] : path;
  return shown.map(bare).join(' → ');
}

/** `Did you mean "x"?` for the nearest of `names`, or nothing if none is near. */
export function suggest(wrong: Key, names: Iterable<Key>): string | undefined {
  if (typeof wrong !== 'string' || wrong.length > 100) return undefined;
  let best: string | undefined;
  let bound = Math.min(3, Math.round(wrong.length / 3) || 1) + 1;
  for (const name of names) {
    if (typeof name !== 'string' || name === wrong || Math.abs(name.length - wrong.length) >= bound) continue;
    const edits = distance(wrong.toLowerCase(), name.toLowerCase());
    if (edits < bound && edits < name.length) [best, bound] = [name, edits];
  }
  return best && `Did you mean ${quote(best)}?`;
}

/** Edit distance, with a swap of two neighbours counted as one edit. */
function distance(a: string, b: string): number {
  const width = b.length + 1;
  const table: number[] = [];
  const at = (i: number, j: number): number => (i && j ? (table[i * width + j] as number) : i + j);
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i * width + j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        swapped ? at(i - 2, j - 2) + 1 : at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]),
      );
    }
  }
  return at(a.length, b.length);
}
