// Refuses a wrong field of a definition, or a wrong option or argument of a public function, by its name.
import * as v from 'valibot';
import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import type { Fields, Key } from '../values/plain.ts';
import { isMarked } from '../values/references.ts';
import { RECORD, type Rules } from './rules.ts';
import { type WrongField, wrongFieldsOf } from './wrong-fields.ts';

export const IMPORT_CYCLE = 'If it is imported, look for an import cycle.';

/** Throws a problem for each wrong field of a definition, or each wrong option of a function. */
export function checkFields(
  path: readonly Key[],
  record: Fields,
  rules: Rules,
  required?: readonly string[],
  subject?: string,
): void {
  const wrong = wrongFieldsOf(record, rules, required);
  if (wrong.length > 0) throw new TenonError(toFieldProblems(path, subject ?? quote(path[0] as Key), wrong));
}

const toFieldProblems = (path: readonly Key[], who: string, wrong: readonly WrongField[]): Problem[] =>
  wrong.map(({ field, value, expected, fix }) => {
    const what = expected
      ? `needs ${quote(field)} to be ${expected}, but it is ${isMarked(value) ? 'a reference' : typeOf(value)}`
      : `has an unknown option ${quote(field)}`;
    return problem(
      'DEFINITION',
      path,
      `${who} ${what}.`,
      expected && value === undefined ? IMPORT_CYCLE : fix,
    );
  });

export const checkArguments = (caller: string, given: Fields, rules: Rules): void =>
  checkFields([], given, rules, Object.keys(rules), caller);

/** Checks the options argument of a public function. */
export function checkOptions(caller: string, options: unknown, rules: Rules): void {
  if (options === undefined) return;
  if (!v.is(RECORD, options)) checkArguments(caller, { options }, { options: RECORD });
  checkFields([], options as Fields, rules, undefined, caller);
}

/** Like `checkOptions`, but ignores a number: in `list.reduce(register, app)`, the third argument is an index. */
export function optionsOrIndex<Options>(
  caller: string,
  given: Options | number | undefined,
  rules: Rules,
): Options | undefined {
  if (typeof given === 'number') return undefined;
  checkOptions(caller, given, rules);
  return given;
}
