import * as v from 'valibot';
import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { type Fields, isKey, isObject, isPlain, type Key } from '../values/plain.ts';
import { isReference } from './source.ts';

/** What a field must be, as a schema and in words. */
export type Rule = readonly [schema: v.GenericSchema, expected: string];
export type Rules = Readonly<Record<string, Rule>>;

const rule = (test: (value: unknown) => boolean, expected: string): Rule => [v.custom(test), expected];
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isMethod = (value: unknown): boolean => isKey(value) || isFunction(value);
const everyItem = (test: (item: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && [...value].every(test);

const isCall = (call: unknown): boolean =>
  isPlain(call) &&
  isKey(call.method) &&
  Array.isArray(call.args ?? []) &&
  Object.keys(call).every((field) => field === 'method' || field === 'args');

export const ANYTHING = rule(() => true, 'anything');
export const BOOLEAN = rule((value) => typeof value === 'boolean', 'true or false');
export const FUNCTION = rule(isFunction, 'a function');
export const KEY = rule(isKey, 'a string or a symbol');
export const SIGNAL = rule((value) => isObject(value) && 'aborted' in value, 'an AbortSignal');
export const NAME = rule(isName, 'a non-empty string');
export const RECORD = rule(isPlain, 'an object');

const RULES: Rules = {
  class: rule(isFunction, 'a class'),
  function: FUNCTION,
  ref: rule(isReference, 'a reference such as "#name"'),
  items: rule((value) => Array.isArray(value) || isPlain(value), 'an array or an object'),
  object: rule((value) => value !== undefined, 'a class or an object'),
  schema: rule(isObject, 'a schema'),
  lifetime: rule(
    (value) => value === 'singleton' || value === 'scoped' || value === 'transient',
    '"singleton", "scoped" or "transient"',
  ),
  scope: NAME,
  args: rule(Array.isArray, 'an array'),
  dependencies: RECORD,
  need: rule(isObject, 'an object'),
  calls: rule(everyItem(isCall), 'an array of { method, args? }'),
  init: rule(isMethod, 'a function or a method name'),
  dispose: rule((value) => value === false || isMethod(value), 'a function, a method name or false'),
  tags: rule(everyItem(isName), 'an array of strings'),
  type: NAME,
  registry: NAME,
  list: NAME,
  private: BOOLEAN,
  eager: BOOLEAN,
  optional: BOOLEAN,
  singleton: BOOLEAN,
};

/** The rules of a kind of definition, from the names of its fields. */
export const rulesFor = (names: string): Rules =>
  Object.fromEntries(`factory ${names}`.split(' ').map((name) => [name, RULES[name] ?? ANYTHING]));

/** Throws what is wrong with the fields of a definition, or with the options of a function. */
export function checkFields(
  path: readonly Key[],
  record: Fields,
  rules: Rules,
  required: readonly string[] = [],
  subject?: string,
): void {
  const problems: Problem[] = [];
  const report = (what: string, fix?: string): unknown =>
    problems.push(problem('DEFINITION', path, `${subject ?? quote(path[0] as Key)} ${what}`, fix));

  // Only the fields that are present are visited: most records have two or three of a dozen.
  for (const name of [...Object.keys(record), ...required.filter((name) => !(name in record))]) {
    const value = record[name];
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).filter((each) => each !== 'factory');
      report(
        `has an unknown option ${quote(name)}.`,
        suggest(name, known) ?? `It takes ${known.join(', ')}.`,
      );
    } else if (value !== undefined || required.includes(name)) {
      const [schema, expected] = rules[name] as Rule;
      if (v.is(schema, value)) continue;
      const fix = value === undefined ? 'If it is imported, look for an import cycle.' : undefined;
      report(`needs ${quote(name)} to be ${expected}, but it is ${typeOf(value)}.`, fix);
    }
  }
  if (problems.length > 0) throw new TenonError(problems);
}

export const checkArguments = (caller: string, given: Fields, rules: Rules): void =>
  checkFields([], given, rules, Object.keys(rules), caller);

/** Checks the options argument of a public function. */
export function checkOptions(caller: string, options: unknown, rules: Rules): void {
  if (options === undefined) return;
  checkArguments(caller, { options }, { options: RECORD });
  checkFields([], options as Fields, rules, [], caller);
}
