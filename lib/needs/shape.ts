import { failure } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { entriesOf, type Fields, isPlain, type Key } from '../values/plain.ts';

/** The fields that a record may have, each with a test of its value. */
export type Shape = Readonly<Record<Key, (value: unknown) => boolean>>;

export const isAnything = (): boolean => true;
export const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
export const isFunction = (value: unknown): value is (...args: unknown[]) => unknown =>
  typeof value === 'function';

/** Throws DEFINITION unless `record` has `shape`. `subject` starts the sentence. */
export function checkShape(
  service: Key,
  subject: string,
  record: unknown,
  shape: Shape,
): asserts record is Fields {
  const malformed = (what: string, fix?: string) =>
    failure('DEFINITION', [service], `${subject} ${what}.`, fix);
  if (!isPlain(record)) throw malformed(`must be an object, but is ${typeOf(record)}`);
  for (const [field, value] of entriesOf(record)) {
    if (!Object.hasOwn(shape, field)) {
      const fields = Object.keys(shape);
      throw malformed(
        `has an unknown field ${quote(field)}`,
        suggest(field, fields) ?? `Use ${fields.join(', ')}.`,
      );
    }
    if (value !== undefined && !shape[field]?.(value)) throw malformed(`has an invalid ${quote(field)}`);
  }
}
