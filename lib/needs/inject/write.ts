// Writes dependencies into an object's properties.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { findProperty, isFunction, isSameData, put, readProperty } from '../../schemas/data.ts';
import { entriesOf, type Fields, isObject, type Key, keysOf, mapValues } from '../../values/plain.ts';
import type { NeedGate } from '../gate.ts';
import type { Accessor, Needs } from '../types.ts';

/** One planned write: `value` goes into `property`, or to `accessor` if the dependency came with one. */
export interface Write {
  readonly property: Key;
  readonly value: unknown;
  readonly accessor: Accessor<unknown, object> | undefined;
}

export const isAccessor = (dependency: unknown): dependency is Accessor<unknown, object> =>
  isObject(dependency) && 'injectedValue' in dependency && isFunction(dependency.injectDependency);

/** The value that a need checks: the `injectedValue` of an accessor, or else the dependency itself. */
export const unwrap = (dependency: unknown): unknown =>
  isAccessor(dependency) ? dependency.injectedValue : dependency;

/**
 * Plans the writes, but writes nothing. If a need has no dependency, it checks the property that `target` already
 * has.
 */
export function planWrites(
  target: object,
  needs: Needs,
  dependencies: Fields,
  gate: NeedGate,
  extra?: Fields,
): Write[] {
  const propertyOf = (name: Key): Key =>
    (Object.hasOwn(needs, name) ? gate.contract(name, needs[name]).property : undefined) ?? name;
  const values = mapValues(dependencies, unwrap);
  const held = keysOf(needs).filter((name) => readProperty(values, name) === undefined);
  for (const name of held) put(values, name, readProperty(target, propertyOf(name)));
  return entriesOf(gate.pass(needs, values, extra))
    .filter(([name, value]) => !held.includes(name) || !isSameData(value, values[name]))
    .map(([name, value]) => {
      const dependency = readProperty(dependencies, name);
      return { property: propertyOf(name), value, accessor: isAccessor(dependency) ? dependency : undefined };
    });
}

/** Makes all the writes, or none: if any property is read-only, this throws before the first write. */
export function applyWrites(service: Key, target: object, writes: readonly Write[]): object {
  const steps = writes.map(({ property, value, accessor }) => {
    if (accessor) return () => accessor.injectDependency(target, value);
    const own = Object.getOwnPropertyDescriptor(target, property);
    if (own?.writable || findProperty(target, property)?.set) {
      return () => Reflect.set(target, property, value);
    }
    if (own ? own.configurable : Object.isExtensible(target)) return () => put(target, property, value);
    throw failure(
      'DEFINITION',
      [service],
      `${quote(service)} cannot take ${quote(property)}: it is read-only.`,
    );
  });
  for (const step of steps) step();
  return target;
}
