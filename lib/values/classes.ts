// Tells classes from other functions, and what their instances hide.
import { isPlain } from './plain.ts';

export type Constructor = new (...args: unknown[]) => unknown;

/** True for what is written as a `class`. The descriptor test spares reading the source of most functions. */
export const isClass = (value: unknown): value is Constructor =>
  typeof value === 'function' &&
  Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false &&
  /^class\b/.test(Function.prototype.toString.call(value));

/** True for a `class`, and for a function that shows the marks of one: methods on its prototype, or a parent. */
export const isMeantForNew = (value: { readonly prototype?: object }): boolean =>
  isClass(value) ||
  (value.prototype !== undefined &&
    isConstructor(value) &&
    (Reflect.ownKeys(value.prototype).length > 1 || !isPlain(value.prototype)));

/** A bound class has no `prototype`, like an arrow, so only trying tells them apart. Nothing of `target` runs. */
export function isConstructor(target: object): boolean {
  try {
    return Boolean(Reflect.construct(Object, [], target as Constructor));
  } catch {
    return false;
  }
}

// A built-in, a `#private` field used or declared, or the helpers that tsc, esbuild and Babel lower one to.
const HIDDEN_STATE =
  /\[native code]\s*}\s*$|this\??\.#|[{;}]\s*#[\w$]+\s*[=;}]|(_classPrivate|__private)[A-Z]/;

/** Whether `object` has state that a copy of its properties would lose. */
export function hidesState(object: object): boolean {
  if (isPlain(object)) return false;
  const prototype = Object.getPrototypeOf(object);
  const source = Object.hasOwn(prototype, 'constructor') ? String(prototype.constructor) : '';
  return HIDDEN_STATE.test(source) || hidesState(prototype);
}
