// Finds the wrong fields of a record: a definition, options, a need, a literal schema or a config file.
import * as v from 'valibot';
import { suggest } from '../errors/words.ts';
import type { Fields } from '../values/plain.ts';
import { ANYTHING, type Rule, type Rules } from './rules.ts';

/**
 * A field that breaks its rule. The caller turns it into a problem, in the caller's own words. A message may name the
 * type of `value`, but never the value, which may be a secret.
 */
export interface WrongField {
  readonly field: string;
  readonly value: unknown;
  /** `undefined` if the field is unknown. */
  readonly expected: string | undefined;
  readonly fix: string | undefined;
}

/**
 * Every wrong field of `record`. A field that is `undefined` counts as absent. `v.strictObject` is not used: it stops
 * at the first unknown field, and visits a dozen rules for a record of two fields.
 */
export function wrongFieldsOf(record: Fields, rules: Rules, required: readonly string[] = []): WrongField[] {
  // No `for…of`: this runs for every definition before V8 has optimised it, and an iterator then costs more than the
  // check.
  const wrong: WrongField[] = [];
  for (const field in record) {
    const value = record[field];
    const rule = Object.hasOwn(rules, field) && (rules[field] as Rule);
    if (rule === ANYTHING || (rule && (value === undefined || v.is(rule, value)))) continue;
    if (Object.hasOwn(record, field)) wrong.push(toWrongField(field, value, rules));
  }
  for (let i = 0; i < required.length; i++) {
    const field = required[i] as string;
    if (record[field] === undefined) wrong.push(toWrongField(field, undefined, rules));
  }
  return wrong;
}

function toWrongField(field: string, value: unknown, rules: Rules): WrongField {
  if (Object.hasOwn(rules, field)) {
    const { message, options = [] } = rules[field] as Rule;
    // The options of a union may be picklists in turn.
    const names = options.flatMap((option) => (option as Rule).options ?? option);
    return { field, value, expected: message, fix: suggest(value as string, names as string[]) };
  }
  const known = Object.keys(rules).filter((each) => each !== 'factory');
  return { field, value, expected: undefined, fix: suggest(field, known) ?? `It takes ${known.join(', ')}.` };
}
