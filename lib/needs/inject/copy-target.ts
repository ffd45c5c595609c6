// Copies an object, so that an injection leaves the original alone.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { copyData } from '../../schemas/copy.ts';
import { clone, isEnvironment, isFunction } from '../../schemas/data.ts';
import { hidesState } from '../../values/classes.ts';
import { type Fields, isPlain, type Key, keysOf } from '../../values/plain.ts';

/**
 * True for an object literal with a method or a getter. Such an object is a service, not data, so it is not copied.
 */
const hasBehaviour = (part: unknown): boolean =>
  isPlain(part) &&
  Object.values(Object.getOwnPropertyDescriptors(part)).some(({ get, value }) => get || isFunction(value));

/** Copies `object`, with its prototype. Plain data inside it is copied deeply, except the values in `injected`. */
export function copyTarget(service: Key, object: object, injected: readonly unknown[] = []): Fields {
  // `Array.prototype` is itself an array, and the prototype of a subclass is not. So this excludes subclasses.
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
  // One call copies all values, so two properties that point to the same object still do so in the copy.
  const values = copyData(
    service,
    keys.map((key) => copy[key]),
    false,
    keep,
  ) as unknown[];
  for (const [index, key] of keys.entries()) copy[key] = values[index];
  return copy;
}
