import { failure } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { isData } from '../needs/data.ts';
import { MAX_DEFINITIONS, MAX_NESTING } from '../values/limits.ts';
import { type Fields, isKey, type Key, keysOf } from '../values/plain.ts';
import { isMarker, type Marker } from './marker.ts';
import { constant, type Source } from './recipe.ts';

export const isReference = (value: unknown): boolean =>
  typeof value === 'string' ? value[0] === '#' && value[1] !== '#' : isMarker(value);

/** Reads an entry of `args`, `dependencies` or items: the only places where a `#` means anything. */
export function toSource(owner: Key, entry: unknown): Source {
  if (typeof entry !== 'string') return scan(owner, entry);
  if (entry[0] !== '#') return constant(entry);
  return entry[1] === '#' ? constant(entry.slice(1)) : { kind: 'lookup', key: entry.slice(1) };
}

/** Finds the function forms at any depth. A value without one stays the very same object. */
export function scan(owner: Key, root: unknown): Source {
  // A value that is shared many times over is read once.
  const seen = new Map<unknown, Source>();
  let references = 0;

  function visit(value: unknown, depth: number): Source {
    if (isMarker(value)) {
      // A part with a reference is rebuilt wherever it appears, so sharing can multiply it beyond all bounds.
      if (++references > MAX_DEFINITIONS) {
        throw failure('LIMIT', [owner], `${quote(owner)} holds more than ${MAX_DEFINITIONS} references.`);
      }
      return fromMarker(owner, value, depth);
    }
    if (!isData(value)) return constant(value);
    if (depth >= MAX_NESTING) throw tooDeep(owner);
    let source = seen.get(value);
    if (!source) {
      const keys = Array.isArray(value) ? undefined : keysOf(value);
      const inside = keys?.map((key) => value[key as never]) ?? [...(value as Fields & unknown[])];
      const items = inside.map((item) => visit(item, depth + 1));
      const same = items.every((item, i) => item.kind === 'constant' && Object.is(item.value, inside[i]));
      source = same ? constant(value) : keys ? { kind: 'object', keys, items } : { kind: 'array', items };
      // Anything else is walked again when it is linked, so its depth counts wherever it appears.
      if (same) seen.set(value, source);
    }
    return source;
  }

  return visit(root, 0);
}

export const tooDeep = (owner: Key): Error =>
  failure(
    'LIMIT',
    [owner],
    `${quote(owner)} is nested more than ${MAX_NESTING} deep, or contains itself.`,
    'Wrap a value in literal() to pass it as it is.',
  );

function fromMarker(owner: Key, marker: Marker, depth: number): Source {
  if (depth >= MAX_NESTING) throw tooDeep(owner);
  const refuse = (given: unknown, wanted: string): never => {
    const what = `${quote(owner)} passes ${isMarker(given) ? `${given.form}()` : typeOf(given)} to ${marker.form}(), which takes ${wanted}.`;
    throw failure('DEFINITION', [owner], what);
  };

  if (marker.form === 'literal') return constant(marker.value);
  if (marker.form === 'ref') {
    return isKey(marker.key) ? { kind: 'lookup', key: marker.key } : refuse(marker.key, 'a key');
  }
  if (marker.form === 'tagged') {
    return typeof marker.tag === 'string'
      ? { kind: 'tagged', tag: marker.tag }
      : refuse(marker.tag, 'a string');
  }

  const { target } = marker;
  const wanted = 'a reference such as "#name"';
  if (!isReference(target)) refuse(target, wanted);
  const source = isMarker(target) ? fromMarker(owner, target, depth + 1) : toSource(owner, target);
  if (marker.form === 'lazy') return { kind: 'lazy', source };
  if (isMarker(marker.fallback)) refuse(marker.fallback, 'a plain value as its fallback');
  const found = source.kind === 'lazy' ? source.source : source;
  return found.kind === 'lookup'
    ? { kind: 'optional', key: found.key, lazy: found !== source, fallback: marker.fallback }
    : refuse(target, wanted);
}
