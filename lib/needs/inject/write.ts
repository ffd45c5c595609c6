// Writes dependencies into an object's properties.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { findProperty, isFunction, isSameData, put, readProperty } from '../../schemas/data.ts';
import { entriesOf, type Fields, isObject, type Key, keysOf, mapValues } from '../../values/plain.ts';
import type { NeedGate } from '../gate.ts';
import type { Accessor, Needs } from '../types.ts';

/** One value on its way into a property, or into the accessor that came with it. */
export interface Write {
  readonly property: Key;
  readonly value: unknown;
  readonly accessor: Accessor<unknown, object> | undefined;
}

export const isAccessor = (dependency: unknown): dependency is Accessor<unknown, object> =>
  isObject(dependency) && 'injectedValue' in dependency && isFunction(dependency.injectDependency);

/** What a need applies to when a dependency is injected into a property. */
export const unwrap = (dependency: unknown): unknown =>
  isAccessor(dependency) ? dependency.injectedValue : dependency;

/** Works out what to write, and writes nothing. A need with no dependency applies to what `target` holds. */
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

/** Refuses before the first write if any property cannot take its value. */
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
