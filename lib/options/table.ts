// Every option of a definition. A new option is one row here: its check, its messages and its type follow from it.
import * as v from 'valibot';
import { isPlain } from '../values/plain.ts';
import { ARRAY, BOOLEAN, FUNCTION, KEY, NAME, NEED, RECORD, type Rule, type Rules, SCHEMA } from './rules.ts';
import { wrongFieldsOf } from './wrong-fields.ts';

const CALL_FIELDS: Rules = { method: KEY, args: v.union([ARRAY, v.null()], 'an array') };
const isCall = (call: unknown): boolean =>
  isPlain(call) && wrongFieldsOf(call, CALL_FIELDS, ['method']).length === 0;

/** The check of each sort of value that an option may take. `Takes`, among the public types, has the type of each. */
const CHECKS = {
  flag: BOOLEAN,
  name: NAME,
  names: v.array(NAME, 'an array of strings'),
  lifetime: v.picklist(['singleton', 'scoped', 'transient'], '"singleton", "scoped" or "transient"'),
  arguments: ARRAY,
  dependencies: RECORD,
  needs: NEED,
  schema: SCHEMA,
  calls: v.array(v.custom(isCall), 'an array of { method, args? }'),
  step: v.union([KEY, FUNCTION], 'a function or a method name'),
  disposer: v.union([KEY, FUNCTION, BOOLEAN], 'a function, a method name, true or false'),
} satisfies Rules;

export type Sort = keyof typeof CHECKS;

export const BUILT_KINDS = ['class', 'function', 'service', 'set'] as const;
const GROUP_KINDS = ['list', 'registry', 'choice', 'factory'] as const;
const OTHER_KINDS = [
  'value',
  'alias',
  'data',
  'container',
  'transaction',
  'handler',
  'task',
  'lifecycle',
] as const;

/** The `factory` tag of every kind of definition that tenon has. */
export type KindName =
  (typeof BUILT_KINDS | typeof GROUP_KINDS | typeof OTHER_KINDS)[number] | 'input' | 'external';

/** Whether a `factory` tag, which may be any value, is one of `kinds`. */
export const isOneOf = (tag: unknown, kinds: readonly KindName[]): boolean => kinds.includes(tag as KindName);

interface Row {
  readonly takes: Sort;
  /** The kinds of definition that have the option. */
  readonly kinds: readonly KindName[];
  readonly default?: unknown;
  /** Set if the option needs `lifetime: 'scoped'`. It fills the gap in the error `"db" has …, but is singleton`. */
  readonly onlyScoped?: string;
}

// The comments here are what an editor shows to a user.
export const OPTIONS = {
  /** Positional arguments, each a reference or a value, in place of those found by name. */
  args: { takes: 'arguments', kinds: ['class', 'function'] },
  /** Uses `object` itself, or a copy if something is injected, and never constructs it. */
  singleton: { takes: 'flag', kinds: ['service', 'set'] },
  /** The name for a registry of the items. */
  registry: { takes: 'name', kinds: ['set'] },
  /** The name for a list of the items. */
  list: { takes: 'name', kinds: ['set'] },
  /** The word for an item in errors. By default, `paymentGatewayRegistry` holds a `payment gateway`. */
  type: { takes: 'name', kinds: ['registry'] },
  /** Checks the value and fills in defaults: a Standard Schema or a literal schema. Data also takes a map of them. */
  schema: { takes: 'schema', kinds: ['data', 'input'] },
  /** A scope may be opened without this input; the service is then `undefined`. */
  optional: { takes: 'flag', kinds: ['input'] },
  /** How long an instance lives. The default is `'singleton'`. */
  lifetime: { takes: 'lifetime', kinds: BUILT_KINDS, default: 'singleton' },
  /**
   * A scope's name. A scoped service or a transaction has one instance in each enclosing scope of this name, an input
   * is given to such scopes, and a handler opens one for each call.
   */
  scope: { takes: 'name', kinds: [...BUILT_KINDS, 'input', 'transaction', 'handler'], onlyScoped: 'a scope' },
  /** Per name, a reference or a value that replaces or adds to what is found by name. */
  dependencies: { takes: 'dependencies', kinds: [...BUILT_KINDS, 'factory', 'transaction', 'task'] },
  /** Contracts on the dependencies, by name. */
  need: { takes: 'needs', kinds: [...BUILT_KINDS, 'factory', 'transaction', 'task', 'external'] },
  /** Methods to call after construction, in order. */
  calls: { takes: 'calls', kinds: BUILT_KINDS },
  /** A function or method name to run after `calls`. It may be async. */
  init: { takes: 'step', kinds: BUILT_KINDS },
  /** With `'scoped'`: a function or method name to run when the scope succeeds, before any disposer. It may be async. */
  commit: { takes: 'step', kinds: BUILT_KINDS, onlyScoped: 'a commit step' },
  /** A function or method name that releases the instance. `false` turns off the disposal symbols, and `true` insists on them. */
  dispose: { takes: 'disposer', kinds: [...BUILT_KINDS, 'value', 'input'] },
  /** Names under which `tagged()` collects this service. */
  tags: { takes: 'names', kinds: [...BUILT_KINDS, ...GROUP_KINDS, ...OTHER_KINDS, 'input'] },
  /** Hides the service outside its own container, once that is composed. */
  private: { takes: 'flag', kinds: [...BUILT_KINDS, ...GROUP_KINDS, ...OTHER_KINDS] },
  /** `false` keeps a singleton out of `start`. */
  eager: { takes: 'flag', kinds: [...BUILT_KINDS, ...GROUP_KINDS] },
  /** The service reads names at run time on purpose, so a strict check does not report it as `UNSURE`. */
  dynamic: { takes: 'flag', kinds: BUILT_KINDS },
} as const satisfies Record<string, Row>;

export type OptionName = keyof typeof OPTIONS;

const rowsWhere = (test: (row: Row) => unknown): [OptionName, Row][] =>
  (Object.entries(OPTIONS) as [OptionName, Row][]).filter(([, row]) => test(row));

export const ruleOf = (name: OptionName): Rule => CHECKS[OPTIONS[name].takes];

/** The checks of the options that all of `kinds` have. */
export const rulesFor = (...kinds: KindName[]): Rules =>
  Object.fromEntries(
    rowsWhere((row) => kinds.every((kind) => row.kinds.includes(kind))).map(([name]) => [name, ruleOf(name)]),
  );

export const SCOPED_OPTIONS = /* @__PURE__ */ rowsWhere((row) => row.onlyScoped);
