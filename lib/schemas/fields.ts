// The fields that a literal schema may have, and the error for a wrong field of a schema or a need.
import * as v from 'valibot';
import { failure } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { ANYTHING, BOOLEAN, FUNCTION, type Rules, SCHEMA } from '../options/rules.ts';
import { wrongFieldsOf } from '../options/wrong-fields.ts';
import { entriesOf, type Fields, isObject, isPlain, type Key } from '../values/plain.ts';

export const TYPE_NAMES = [
  'string',
  'number',
  'boolean',
  'bigint',
  'symbol',
  'function',
  'object',
  'undefined',
  'array',
] as const;

const TYPE = [
  v.picklist(TYPE_NAMES),
  v.pipe(
    v.function(),
    v.check(({ prototype }) => isObject(prototype)),
  ),
] as const;

export const LITERAL_FIELDS: Rules = {
  type: v.union(
    [...TYPE, v.pipe(v.array(v.union(TYPE)), v.nonEmpty())],
    'the name of a type, a class, or an array of these',
  ),
  required: BOOLEAN,
  default: ANYTHING,
  properties: SCHEMA,
  items: SCHEMA,
  format: FUNCTION,
  validate: FUNCTION,
};

/** Throws DEFINITION for the first wrong field of `record`. The message starts with `subject`. */
export function demandFields(
  service: Key,
  subject: string,
  record: unknown,
  rules: Rules,
): asserts record is Fields {
  const malformed = (what: string, fix?: string) =>
    failure('DEFINITION', [service], `${subject} ${what}.`, fix);
  if (!isPlain(record)) throw malformed(`must be an object, but is ${typeOf(record)}`);
  // Symbol keys become strings, so that they are reported as unknown fields. The user may have meant a property name.
  const fields = Object.fromEntries(entriesOf(record).map(([field, value]) => [String(field), value]));
  const [fault] = wrongFieldsOf(fields, rules);
  if (!fault) return;
  const { field, value, expected, fix } = fault;
  if (expected)
    throw malformed(`has an invalid ${quote(field)}: it must be ${expected}, but is ${typeOf(value)}`, fix);
  const known = Object.keys(rules);
  throw malformed(
    `has an unknown field ${quote(field)}`,
    suggest(field, known) ?? `Use ${known.join(', ')}.`,
  );
}
