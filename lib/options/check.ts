// The fields of definitions, and of the options and arguments of public functions.
import * as v from 'valibot';
import { isMarker } from '../definitions/records/marker.ts';
import { A_REFERENCE, isReference } from '../definitions/records/source.ts';
import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { type Fields, isPlain, type Key } from '../values/plain.ts';
import {
  ARRAY,
  BOOLEAN,
  type Fault,
  FUNCTION,
  faultsOf,
  KEY,
  NAME,
  NEED,
  type Rule,
  type Rules,
} from './rules.ts';

export * from './rules.ts';

// valibot's objects take instances too, and know nothing of references.
export const RECORD: Rule = v.custom((value) => isPlain(value) && !isMarker(value), 'an object');
export const REFERENCE: Rule = v.custom(isReference, A_REFERENCE);
export const CLASS: Rule = v.function('a class');
export const ITEMS: Rule = v.union([ARRAY, RECORD], 'an array or an object');
export const OBJECT: Rule = v.nonOptional(v.unknown(), 'a class or an object');
export const SIGNAL: Rule = v.custom((value) => 'aborted' in Object(value), 'an AbortSignal');
export const TAGS: Rule = v.array(NAME, 'an array of strings');
export const DISPOSE: Rule = v.union([KEY, FUNCTION, BOOLEAN], 'a function, a method name, true or false');

/** The options of nearly every kind. */
export const LABELS = { tags: TAGS, private: BOOLEAN };

const STEP: Rule = v.union([KEY, FUNCTION], 'a function or a method name');
const CALL_FIELDS: Rules = { method: KEY, args: v.union([ARRAY, v.null()], 'an array') };
const CALL = v.custom((call) => isPlain(call) && faultsOf(call, CALL_FIELDS, ['method']).length === 0);

/** The options of anything that is built. */
export const BUILT = {
  lifetime: v.picklist(['singleton', 'scoped', 'transient'], '"singleton", "scoped" or "transient"'),
  scope: NAME,
  dependencies: RECORD,
  need: NEED,
  calls: v.array(CALL, 'an array of { method, args? }'),
  init: STEP,
  commit: STEP,
  dispose: DISPOSE,
  ...LABELS,
  eager: BOOLEAN,
  dynamic: BOOLEAN,
};

export const IMPORT_CYCLE = 'If it is imported, look for an import cycle.';

/** Throws what is wrong with the fields of a definition, or with the options of a function. */
export function checkFields(
  path: readonly Key[],
  record: Fields,
  rules: Rules,
  required?: readonly string[],
  subject?: string,
): void {
  const faults = faultsOf(record, rules, required);
  if (faults.length > 0) throw new TenonError(complaints(path, subject ?? quote(path[0] as Key), faults));
}

const complaints = (path: readonly Key[], who: string, faults: readonly Fault[]): Problem[] =>
  faults.map(({ field, value, expected, fix }) => {
    const what = expected
      ? `needs ${quote(field)} to be ${expected}, but it is ${isMarker(value) ? 'a reference' : typeOf(value)}`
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
