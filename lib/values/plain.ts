// Small questions and operations on values of any kind.

/** The name of a service. */
export type Key = string | symbol;

export type Fields = Record<Key, unknown>;

/** A shared empty array, to avoid making a new one each time. */
export const NONE: readonly never[] = [];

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

/** Reads a property of any value. Some objects throw for an unknown key; the result is then `undefined`. */
function peek(value: unknown, key: Key): unknown {
  try {
    return (value as Fields | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** True for a native promise of any realm, and for no other thenable. */
export const isPromise = (value: unknown): value is Promise<unknown> =>
  value instanceof Promise || peek(value, Symbol.toStringTag) === 'Promise';

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof peek(value, 'then') === 'function';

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

// With `fromEntries`, the key `__proto__` becomes a property. An assignment would set the prototype.
export const mapValues = <T, U>(
  object: Readonly<Record<Key, T>>,
  change: (value: T, key: Key) => U,
): Record<Key, U> =>
  Object.fromEntries(entriesOf(object).map(([key, value]) => [key, change(value, key)])) as Record<Key, U>;

export function groupBy<Item, Group>(
  items: Iterable<Item>,
  groupOf: (item: Item) => Group,
): Map<Group, Item[]> {
  const groups = new Map<Group, Item[]>();
  for (const item of items) {
    const group = groupOf(item);
    if (!groups.get(group)?.push(item)) groups.set(group, [item]);
  }
  return groups;
}
