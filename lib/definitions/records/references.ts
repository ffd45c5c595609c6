// The function forms of a reference: `ref`, `literal`, `optional`, `lazy` and `tagged`.
import { failure } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { MAX_NESTING } from '../../values/limits.ts';
import { isKey, type Key } from '../../values/plain.ts';
import { A_REFERENCE, isReference } from '../../values/references.ts';
import { isMarker, lowerMarker, mark } from './marker.ts';
import type { Source } from './recipe.ts';
import { tooDeep, toSource } from './source.ts';
import type { Reference } from './types.ts';

/** The service with this key. Unlike `'#name'` it takes a symbol, and works inside arrays, objects and `asData`. */
export const ref = <Name extends Key>(key: Name): Reference<{ ref: Name }> =>
  mark('ref', { key }, (owner) =>
    isKey(key) ? { kind: 'lookup', key } : refuseArgument(owner, key, 'ref', 'a key'),
  );

/** Passes `value` unchanged, even if it looks like a reference or holds one. */
export const literal = <const Value>(value: Value): Reference<{ literal: Value }> =>
  mark('literal', { value }, () => ({ kind: 'constant', value, literal: true }));

/** The service if it is defined, and `fallback` if it is not. */
export const optional = <Target extends `#${string}` | Reference, const Fallback = undefined>(
  target: Target,
  fallback?: Fallback,
): Reference<{ optional: Target; fallback: Fallback }> =>
  mark('optional', { target, fallback }, (owner, depth) => {
    const source = lowerTarget(owner, target, 'optional', depth);
    if (isMarker(fallback)) refuseArgument(owner, fallback, 'optional', 'a plain value as its fallback');
    const found = source.kind === 'lazy' ? source.source : source;
    return found.kind === 'lookup'
      ? { kind: 'optional', key: found.key, lazy: found !== source, fallback }
      : refuseArgument(owner, target, 'optional', A_REFERENCE);
  });

/** A function that gives the service when it is called: the way to close a cycle. Lifetime rules still hold. */
export const lazy = <Target extends `#${string}` | Reference>(target: Target): Reference<{ lazy: Target }> =>
  mark('lazy', { target }, (owner, depth) => ({
    kind: 'lazy',
    source: lowerTarget(owner, target, 'lazy', depth),
  }));

/** An array of every service that has this tag, in the order of their definition. */
export const tagged = <Tag extends string>(tag: Tag): Reference<{ tagged: Tag }> =>
  mark('tagged', { tag }, (owner) =>
    typeof tag === 'string' ? { kind: 'tagged', tag } : refuseArgument(owner, tag, 'tagged', 'a string'),
  );

function lowerTarget(owner: Key, target: unknown, form: string, depth: number): Source {
  if (depth >= MAX_NESTING) throw tooDeep(owner);
  if (!isReference(target)) refuseArgument(owner, target, form, A_REFERENCE);
  return isMarker(target) ? lowerMarker(target, owner, depth + 1) : toSource(owner, target);
}

function refuseArgument(owner: Key, given: unknown, form: string, wanted: string): never {
  const passed = isMarker(given) ? `${given.form}()` : typeOf(given);
  throw failure(
    'DEFINITION',
    [owner],
    `${quote(owner)} passes ${passed} to ${form}(), which takes ${wanted}.`,
  );
}
