// Copies an object, so that an injection leaves the original alone.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { copyData } from '../../schemas/copy.ts';
import { clone, isEnvironment, isFunction } from '../../schemas/data.ts';
import { hidesState } from '../../values/classes.ts';
import { type Fields, isPlain, type Key, keysOf } from '../../values/plain.ts';

/** An object literal with a method or a getter is a service in its own right, and keeps its identity. */
const hasBehaviour = (part: unknown): boolean =>
  isPlain(part) &&
  Object.values(Object.getOwnPropertyDescriptors(part)).some(({ get, value }) => get || isFunction(value));

/** A copy with the same prototype that shares no plain data with `object`, but for the values in `injected`. */
export function copyTarget(service: Key, object: object, injected: readonly unknown[] = []): Fields {
  // Only `Array.prototype` is itself an array, so this leaves out subclasses.
  const isPlainArray = Array.isArray(object) && Array.isArray(Object.getPrototypeOf(object));
  if (!isPlainArray && hidesState(object)) {
    const what = `${quote(service)} cannot be copied: it has #private fields or is a built-in such as a Map.`;
    throw failure('DEFINITION', [service], what, 'Use injectInto, which writes in place.');
  }
  const copy = clone(object);
  const keep = {
    has: (part: unknown) => injected.includes(part) || hasBehaviour(part) || isEnvironment(part),
  };
  const keys = keysOf(copy).filter(
    (key) => key !== 'need' && Object.getOwnPropertyDescriptor(copy, key)?.writable,
  );
  // Copied in one go, so that two properties that share a part still do.
  const values = copyData(
    service,
    keys.map((key) => copy[key]),
    false,
    keep,
  ) as unknown[];
  for (const [index, key] of keys.entries()) copy[key] = values[index];
  return copy;
}
