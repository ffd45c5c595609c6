/** The name of a service. */
export type Key = string | symbol;

export type Fields = Record<Key, unknown>;

export const isKey = (value: unknown): value is Key => typeof value === 'string' || typeof value === 'symbol';

/** True for anything that can have properties of its own, functions included. */
export const isObject = (value: unknown): value is Fields =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** True for an object literal, also one from another realm such as Jest's sandbox. */
export function isPlain(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** True for a native promise of any realm, and for no other thenable. */
export const isPromise = (value: unknown): value is Promise<unknown> =>
  value instanceof Promise || (isObject(value) && value[Symbol.toStringTag] === 'Promise');

/** Own enumerable keys, symbols included. */
export const keysOf = (object: object): Key[] => [
  ...Object.keys(object),
  ...Object.getOwnPropertySymbols(object).filter((key) =>
    Object.prototype.propertyIsEnumerable.call(object, key),
  ),
];

export const pick = (object: Fields, keys: readonly Key[]): unknown[] => keys.map((key) => object[key]);

export const entriesOf = <T>(object: Readonly<Record<Key, T>>): [Key, T][] =>
  keysOf(object).map((key) => [key, object[key] as T]);

// `fromEntries` defines properties where assignment would set the prototype for `__proto__`.
export const mapValues = <T, U>(
  object: Readonly<Record<Key, T>>,
  change: (value: T, key: Key) => U,
): Record<Key, U> =>
  Object.fromEntries(entriesOf(object).map(([key, value]) => [key, change(value, key)])) as Record<Key, U>;
