// Finds the references in an argument.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { isData } from '../../schemas/data.ts';
import { MAX_DEFINITIONS, MAX_NESTING } from '../../values/limits.ts';
import { type Fields, type Key, keysOf } from '../../values/plain.ts';
import { isMarker, lowerMarker } from './marker.ts';
import { constant, type Source } from './recipe.ts';

/** Reads an entry of `args`, `dependencies` or items: the only places where a `#` means anything. */
export function toSource(owner: Key, entry: unknown): Source {
  if (typeof entry !== 'string') return findReferences(owner, entry);
  if (entry[0] !== '#') return constant(entry);
  return entry[1] === '#' ? constant(entry.slice(1)) : { kind: 'lookup', key: entry.slice(1) };
}

/** Finds `ref()`, `lazy()` and the like at any depth. A value that holds none is kept as the very same object. */
export function findReferences(owner: Key, root: unknown): Source {
  // A value that is shared many times over is read once.
  const withoutReferences = new Set<unknown>();
  let references = 0;

  /** Gives nothing for a value without references, so that large data costs no memory here. */
  function visit(value: unknown, depth: number): Source | undefined {
    if (isMarker(value)) {
      // An object that holds a reference is rebuilt at each place where it appears. With shared objects, the number of
      // places can grow exponentially.
      if (++references > MAX_DEFINITIONS) {
        throw failure('LIMIT', [owner], `${quote(owner)} holds more than ${MAX_DEFINITIONS} references.`);
      }
      return lowerMarker(value, owner, depth);
    }
    if (!isData(value)) return undefined;
    if (depth >= MAX_NESTING) throw tooDeep(owner);
    if (withoutReferences.has(value)) return undefined;
    const keys = Array.isArray(value) ? undefined : keysOf(value);
    const inside = keys?.map((key) => value[key as never]) ?? [...(value as Fields & unknown[])];
    const found = inside.map((item) => visit(item, depth + 1));
    if (!found.some(Boolean)) return void withoutReferences.add(value);
    const items = found.map((item, i) => item ?? constant(inside[i]));
    return keys ? { kind: 'object', keys, items } : { kind: 'array', items };
  }

  return visit(root, 0) ?? constant(root);
}

export const tooDeep = (owner: Key): Error =>
  failure(
    'LIMIT',
    [owner],
    `${quote(owner)} is nested more than ${MAX_NESTING} deep, or contains itself.`,
    'Wrap a value in literal() to pass it as it is.',
  );
