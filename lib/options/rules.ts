// The rules that the fields of definitions and options must follow.
import * as v from 'valibot';
import { isObject, isPlain } from '../values/plain.ts';
import { A_REFERENCE, isMarked, isReference } from '../values/references.ts';

/** A valibot schema for one field. Its message names the expected value, as in "a function". */
export type Rule = v.GenericSchema & { readonly message: string; readonly options?: readonly unknown[] };

export type Rules = Readonly<Record<string, Rule>>;

/** Makes a rule from a test, where valibot has no schema that fits. */
export const rule = (test: (value: unknown) => boolean, expected: string): Rule => v.custom(test, expected);

export const ANYTHING: Rule = { ...v.unknown(), message: 'anything' };
export const ARRAY: Rule = v.array(ANYTHING, 'an array');
export const BOOLEAN: Rule = v.boolean('true or false');
export const FUNCTION: Rule = v.function('a function');
export const KEY: Rule = v.union([v.string(), v.symbol()], 'a string or a symbol');
export const NAME: Rule = v.pipe(v.string('a non-empty string'), v.nonEmpty());
// Not `v.object`, which refuses a function: ArkType's schemas are functions.
export const SCHEMA: Rule = v.custom(isObject, 'a schema');
export const NEED: Rule = v.custom(isObject, 'an object');

// Not `v.object`, which also accepts class instances and references.
export const RECORD: Rule = v.custom((value) => isPlain(value) && !isMarked(value), 'an object');
export const REFERENCE: Rule = v.custom(isReference, A_REFERENCE);
export const CLASS: Rule = v.function('a class');
export const ITEMS: Rule = v.union([ARRAY, RECORD], 'an array or an object');
export const OBJECT: Rule = v.nonOptional(v.unknown(), 'a class or an object');
export const SIGNAL: Rule = v.custom((value) => 'aborted' in Object(value), 'an AbortSignal');
export const DURATION: Rule = /* @__PURE__ */ rule(
  (value) => typeof value === 'number' && value >= 0,
  'a number from 0 up',
);
