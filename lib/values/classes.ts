// Tells classes from other functions, and finds objects that have hidden state.
import { isPlain } from './plain.ts';

export type Constructor = new (...args: unknown[]) => unknown;

/** True for a function that is written as a `class`. The descriptor is tested first, to avoid reading most sources. */
export const isClass = (value: unknown): value is Constructor =>
  typeof value === 'function' &&
  Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false &&
  /^class\b/.test(Function.prototype.toString.call(value));

/** True for a `class`, and for an old-style constructor: a function with methods on its prototype, or a parent. */
export const isMeantForNew = (value: { readonly prototype?: object }): boolean =>
  isClass(value) ||
  (value.prototype !== undefined &&
    isConstructor(value) &&
    (Reflect.ownKeys(value.prototype).length > 1 || !isPlain(value.prototype)));

/**
 * Whether `new target()` is allowed. A bound class has no `prototype`, like an arrow function, so the only test is to
 * try. `target` itself is not called.
 */
export function isConstructor(target: object): boolean {
  try {
    return Boolean(Reflect.construct(Object, [], target as Constructor));
  } catch {
    return false;
  }
}

// Matches the source of a built-in class, or of a class with a `#private` field, also after tsc, esbuild or Babel.
const HIDDEN_STATE =
  /\[native code]\s*}\s*$|this\??\.#|[{;}]\s*#[\w$]+\s*[=;}]|(_classPrivate|__private)[A-Z]/;

/** Whether `object` has state that a copy of its properties would lose. */
export function hidesState(object: object): boolean {
  if (isPlain(object)) return false;
  const prototype = Object.getPrototypeOf(object);
  const source = Object.hasOwn(prototype, 'constructor') ? String(prototype.constructor) : '';
  return HIDDEN_STATE.test(source) || hidesState(prototype);
}
