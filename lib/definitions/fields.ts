import * as v from 'valibot';
import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { isAnything, isBoolean, isFunction } from '../needs/shape.ts';
import { type Fields, isKey, isObject, isPlain, type Key } from '../values/plain.ts';
import { isMarker } from './marker.ts';
import { A_REFERENCE, isReference } from './source.ts';

/** What a field must be, as a schema and in words. */
export interface Rule {
  readonly schema: v.GenericSchema;
  readonly expected: string;
}

export type Rules = Readonly<Record<string, Rule>>;

export const rule = (test: (value: unknown) => boolean, expected: string): Rule => ({
  schema: v.custom(test),
  expected,
});

const isRecord = (value: unknown): boolean => isPlain(value) && !isMarker(value);
const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isMethod = (value: unknown): boolean => isKey(value) || isFunction(value);
const everyItem = (test: (item: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && [...value].every(test);

const isCall = (call: unknown): boolean =>
  isPlain(call) &&
  isKey(call.method) &&
  Array.isArray(call.args ?? []) &&
  Object.keys(call).every((field) => field === 'method' || field === 'args');

export const ANYTHING = rule(isAnything, 'anything');
export const ARRAY = rule(Array.isArray, 'an array');
export const BOOLEAN = rule(isBoolean, 'true or false');
export const FUNCTION = rule(isFunction, 'a function');
export const KEY = rule(isKey, 'a string or a symbol');
export const SIGNAL = rule((value) => isObject(value) && 'aborted' in value, 'an AbortSignal');
export const NAME = rule(isName, 'a non-empty string');
export const RECORD = rule(isRecord, 'an object');
export const CLASS = rule(isFunction, 'a class');
export const REFERENCE = rule(isReference, A_REFERENCE);
export const ITEMS = rule((value) => Array.isArray(value) || isRecord(value), 'an array or an object');
export const OBJECT = rule((value) => value !== undefined, 'a class or an object');
export const SCHEMA = rule(isObject, 'a schema');
export const NEED = rule(isObject, 'an object');
export const TAGS = rule(everyItem(isName), 'an array of strings');
export const DISPOSE = rule(
  (value) => isBoolean(value) || isMethod(value),
  'a function, a method name, true or false',
);

/** The options of nearly every kind. */
export const LABELS = { tags: TAGS, private: BOOLEAN };

/** The options of anything that is built. */
export const BUILT = {
  lifetime: rule(
    (value) => value === 'singleton' || value === 'scoped' || value === 'transient',
    '"singleton", "scoped" or "transient"',
  ),
  scope: NAME,
  dependencies: RECORD,
  need: NEED,
  calls: rule(everyItem(isCall), 'an array of { method, args? }'),
  init: rule(isMethod, 'a function or a method name'),
  dispose: DISPOSE,
  ...LABELS,
  eager: BOOLEAN,
  dynamic: BOOLEAN,
};

/** Throws what is wrong with the fields of a definition, or with the options of a function. */
export function checkFields(
  path: readonly Key[],
  record: Fields,
  rules: Rules,
  required: readonly string[] = [],
  subject?: string,
): void {
  let wrong: string[] | undefined;
  // Only the fields that are present are visited: most records have two or three of a dozen.
  for (const name of Object.keys(record)) {
    const value = record[name];
    const isRight =
      Object.hasOwn(rules, name) && (value === undefined || v.is((rules[name] as Rule).schema, value));
    if (!isRight) wrong = [...(wrong ?? []), name];
  }
  for (const name of required) if (record[name] === undefined) wrong = [...(wrong ?? []), name];
  if (wrong) throw complaints(path, subject ?? quote(path[0] as Key), wrong, record, rules);
}

const complaints = (
  path: readonly Key[],
  who: string,
  names: string[],
  record: Fields,
  rules: Rules,
): Error => new TenonError(names.map((name) => complain(path, who, name, record[name], rules)));

function complain(path: readonly Key[], who: string, name: string, value: unknown, rules: Rules): Problem {
  if (Object.hasOwn(rules, name)) {
    const what = `${who} needs ${quote(name)} to be ${rules[name]?.expected}, but it is ${isMarker(value) ? 'a reference' : typeOf(value)}.`;
    return problem('DEFINITION', path, what, value === undefined ? IMPORT_CYCLE : undefined);
  }
  const known = Object.keys(rules).filter((each) => each !== 'factory');
  const fix = suggest(name, known) ?? `It takes ${known.join(', ')}.`;
  return problem('DEFINITION', path, `${who} has an unknown option ${quote(name)}.`, fix);
}

export const IMPORT_CYCLE = 'If it is imported, look for an import cycle.';

export const checkArguments = (caller: string, given: Fields, rules: Rules): void =>
  checkFields([], given, rules, Object.keys(rules), caller);

/** Checks the options argument of a public function. */
export function checkOptions(caller: string, options: unknown, rules: Rules): void {
  if (options === undefined) return;
  checkArguments(caller, { options }, { options: RECORD });
  checkFields([], options as Fields, rules, [], caller);
}
