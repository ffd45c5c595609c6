// Reads the members of an object: the elements of an array, a Map or a Set, or else the values of its own
// properties.
import { isObject } from '../../values/plain.ts';
import { disposerOf } from '../resources/disposers.ts';

type Collection = unknown[] | Map<unknown, unknown> | Set<unknown>;

export interface Contents {
  /** Only a collection can tell its size without being read. */
  readonly size?: number | undefined;
  readonly members: { has(value: object): boolean };
  /** Whether it was read for an earlier build, so that a member may have come since. */
  readonly isOld?: true;
}

/** Up to this many members are read for every build. More are indexed, which keeps none of them alive. */
export const MOST_UNINDEXED = 32;
/** An object has no size that would show a new property, so it is indexed only when reading it would be slow. */
const MOST_UNINDEXED_PROPERTIES = 1000;

export const indexes: WeakMap<object, Contents> = /* @__PURE__ */ new WeakMap();

/** Whether a factory could add an element to `value`. */
export const isCollection = (value: unknown): value is Collection =>
  Array.isArray(value) ? !Object.isFrozen(value) : value instanceof Map || value instanceof Set;

export const sizeOfCollection = (holder: object): number | undefined =>
  isCollection(holder) ? (Array.isArray(holder) ? holder.length : holder.size) : undefined;

export function readContents(holder: object): Contents {
  const size = sizeOfCollection(holder);
  const values = isCollection(holder) ? [...holder.values()] : [];
  // A subclass of Map may have a pool in a field, as any other object may. No getter is run.
  if (size === undefined || !Array.isArray(holder))
    for (const key of Object.keys(holder)) values.push(Object.getOwnPropertyDescriptor(holder, key)?.value);
  if (values.length <= (size === undefined ? MOST_UNINDEXED_PROPERTIES : MOST_UNINDEXED)) {
    indexes.delete(holder);
    return { size, members: { has: (value) => values.includes(value) } };
  }
  const members = new WeakSet(values.filter((each): each is object => isObject(each) && !!disposerOf(each)));
  indexes.set(holder, { size, members, isOld: true });
  return { size, members };
}
