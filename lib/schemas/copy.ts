// Deep copies of plain data.
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { MAX_NESTING } from '../values/limits.ts';
import { isPlain, type Key, mapValues } from '../values/plain.ts';
import { isData, isEnvironment } from './data.ts';

export function limitNesting(service: Key, depth: number): void {
  if (depth < MAX_NESTING) return;
  throw failure(
    'LIMIT',
    [service],
    `${quote(service)} holds data that is cyclic or nested over ${MAX_NESTING} deep.`,
  );
}

/** Copies plain objects and arrays deeply. Instances, functions and the values in `keep` are not copied. */
export function copyData(
  service: Key,
  data: unknown,
  freeze: boolean,
  keep?: Pick<ReadonlySet<unknown>, 'has'>,
): unknown {
  // An object that is reached twice is copied once. Otherwise the number of copies could double at every level.
  const copies = new Map<unknown, unknown>();
  const copy = (part: unknown, depth: number): unknown => {
    if (!(isData(part) || isEnvironment(part)) || keep?.has(part)) return part;
    if (!copies.has(part)) {
      limitNesting(service, depth);
      const inner = (item: unknown) => copy(item, depth + 1);
      const made = Array.isArray(part) ? part.map(inner) : mapValues(part, inner);
      if (isPlain(part)) Object.setPrototypeOf(made, Object.getPrototypeOf(part));
      copies.set(part, freeze ? Object.freeze(made) : made);
    }
    return copies.get(part);
  };
  return copy(data, 0);
}
