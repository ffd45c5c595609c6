import type { Key } from '../values/plain.ts';
import { mark } from './marker.ts';
import type { Reference } from './types.ts';

/** The service with this key. Unlike `'#name'` it takes a symbol, and works inside arrays, objects and `asData`. */
export const ref = <Name extends Key>(key: Name): Reference<{ ref: Name }> => mark({ form: 'ref', key });

/** This value as it is, even if it looks like a reference or holds one. */
export const literal = <const Value>(value: Value): Reference<{ literal: Value }> =>
  mark({ form: 'literal', value });

/** The service if it is defined, and `fallback` if it is not. */
export const optional = <Target extends `#${string}` | Reference, const Fallback = undefined>(
  target: Target,
  fallback?: Fallback,
): Reference<{ optional: Target; fallback: Fallback }> => mark({ form: 'optional', target, fallback });

/** A function that gives the service when it is called: the way to close a cycle. Lifetime rules still hold. */
export const lazy = <Target extends `#${string}` | Reference>(target: Target): Reference<{ lazy: Target }> =>
  mark({ form: 'lazy', target });

/** An array of every service that has this tag, in the order of their definition. */
export const tagged = <Tag extends string>(tag: Tag): Reference<{ tagged: Tag }> =>
  mark({ form: 'tagged', tag });
