// Copies the objects of a config deeply, so that each use gets its own.
import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { hidesState } from '../../values/classes.ts';
import type { Fields } from '../../values/plain.ts';

/** An empty object of the same kind as `value`. Undefined if `value` has hidden state, such as `#private` fields. */
function blank(value: object): object | undefined {
  if (Array.isArray(value)) return [];
  if (types.isMap(value)) return new Map();
  if (types.isSet(value)) return new Set();
  if (types.isDate(value)) return new Date(value);
  if (types.isRegExp(value)) return new RegExp(value);
  return hidesState(value) ? undefined : {};
}

export const isCopyable = (value: object): boolean => types.isTypedArray(value) || blank(value) !== undefined;

/** A mutable deep copy that keeps prototypes, accessors and cycles. An object with hidden state is shared. */
export function deepCopy(root: unknown): unknown {
  const copies = new Map<object, object>();

  function copyOf(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (types.isTypedArray(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : value.slice();
    const copy = copies.get(value) ?? blank(value);
    if (copy) copies.set(value, copy);
    return copy ?? value;
  }

  const result = copyOf(root);
  // The loop also visits the entries that `copyOf` adds. It needs no recursion, so deep data cannot overflow the
  // stack.
  for (const [value, copy] of copies) {
    if (types.isMap(value)) {
      for (const [key, item] of value) (copy as typeof value).set(copyOf(key), copyOf(item));
    }
    if (types.isSet(value)) for (const item of value) (copy as typeof value).add(copyOf(item));
    for (const key of Reflect.ownKeys(value)) {
      const field = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const data = 'value' in field && { value: copyOf(field.value), writable: true };
      // An array's `length` and a RegExp's `lastIndex` already exist, and cannot be redefined.
      if (Object.hasOwn(copy, key)) (copy as Fields)[key] = field.value;
      else Object.defineProperty(copy, key, { ...field, ...data, configurable: true });
    }
    Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
  }
  return result;
}
