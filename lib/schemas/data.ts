// Helpers that walk, compare, read and write plain data.
import { MAX_NESTING } from '../values/limits.ts';
import { type Fields, isObject, isPlain, type Key } from '../values/plain.ts';

export const isFunction = (value: unknown): value is (...args: unknown[]) => unknown =>
  typeof value === 'function';

export const isData = (value: unknown): value is Fields => Array.isArray(value) || isPlain(value);

/** `process.env` holds only strings, but Node gives it a prototype of its own. */
export const isEnvironment = (value: unknown): value is Fields =>
  isObject(value) && value === (globalThis as { process?: { env: unknown } }).process?.env;

/**
 * Yields `root` and every object inside its plain data, each once. A getter is yielded as a function, and never run.
 */
export function* partsOf(root: unknown, open?: (part: Fields) => unknown): Generator<Fields> {
  const parts = new Set(isObject(root) ? [root] : []);
  for (const part of parts) {
    yield part;
    const data = open ? open(part) : part;
    for (const key of isData(data) ? Reflect.ownKeys(data) : []) {
      const { get, value = get } = Object.getOwnPropertyDescriptor(data, key) as PropertyDescriptor;
      if (isObject(value)) parts.add(value);
    }
  }
}

/** True if `value` holds no function, getter or instance, at any depth. */
export function isPure(value: unknown): boolean {
  for (const part of partsOf(value)) if (!isData(part)) return false;
  return true;
}

/** Compares plain data deeply, and everything else by identity. */
export function isSameData(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (!isData(a) || !isData(b) || depth > MAX_NESTING) return false;
  const keys = Reflect.ownKeys(a);
  return (
    keys.length === Reflect.ownKeys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameData(a[key], b[key], depth + 1))
  );
}

/** Finds an own or inherited property. Those of `Object.prototype`, such as `__proto__`, do not count. */
export function findProperty(object: object | null, key: Key): PropertyDescriptor | undefined {
  if (!object || object === Object.prototype) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? findProperty(Object.getPrototypeOf(object), key);
}

export const readProperty = (object: object, key: Key): unknown =>
  (Object.hasOwn(object, key) || findProperty(object, key)) && (object as Fields)[key];

/** Defines a property. An assignment would run a setter, and for `__proto__` would change the prototype. */
export const put = <Target>(object: Target, key: Key, value: unknown): Target =>
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });

/** A shallow, unfrozen copy with the same prototype. Getters stay getters. */
export function clone(object: object): Fields {
  const copy = Array.isArray(object) ? [] : Object.create(Object.getPrototypeOf(object));
  for (const key of Reflect.ownKeys(object)) {
    const found = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    Reflect.defineProperty(copy, key, {
      ...found,
      configurable: true,
      ...('value' in found && { writable: true }),
    });
  }
  return copy;
}
