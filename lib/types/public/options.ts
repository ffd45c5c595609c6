// The types of the helpers' options, which follow from the table of options.

import type { Needs } from '../../needs/types.ts';
import type { KindName, OPTIONS } from '../../options/table.ts';
import type { LiteralSchema, Schema, SchemaMap } from '../../schemas/types.ts';
import type { Key } from '../../values/plain.ts';
import type { AnyFunction, IsNever, Same } from './tools.ts';
import type { Lifetime, Outcome } from './vocabulary.ts';

/** Any string. The pattern makes the compiler keep the literal type of one written in its place. */
export type Text = `#${string}` | (string & Record<never, never>);

/** Any value, with strings kept literal so that references can be read. */
export type WrittenArgument = Text | NonNullable<unknown> | null | undefined;

/** Any array, kept as a tuple. */
export type Tuple<Item> = readonly [] | readonly Item[];

export type MethodName<Instance> = unknown extends Instance ? Text | symbol : Methods<NonNullable<Instance>>;

type Methods<Instance> = {
  [K in keyof Instance]-?: NonNullable<Instance[K]> extends AnyFunction ? K : never;
}[keyof Instance];

// Methods are compared both ways, so a hook may state the type of an instance that the compiler does not know.
type Hooks<Instance> = {
  init(instance: Instance): unknown;
  dispose(instance: Instance, outcome: Outcome): unknown;
};

/** The type of each sort of value that an option may take, in a definition of `Kind` that gives an `Instance`. */
interface Takes<Kind, Instance> {
  flag: boolean;
  name: Text;
  names: readonly Text[];
  lifetime: Lifetime;
  arguments: Tuple<WrittenArgument>;
  dependencies: Readonly<Record<Key, WrittenArgument>>;
  needs: Needs;
  schema: Schema | LiteralSchema | (Kind extends 'data' ? SchemaMap : never);
  calls: Tuple<{ readonly method: MethodName<Instance>; readonly args?: Tuple<WrittenArgument> | undefined }>;
  step: Hooks<Instance>['init'] | MethodName<Instance>;
  disposer: Hooks<Instance>['dispose'] | MethodName<Instance> | boolean;
}

type OptionTable = typeof OPTIONS;

/** The options that the table gives to `Kind`. For several kinds, those that all of them have. */
type OptionsOf<Kind extends KindName, Instance = unknown> = {
  readonly [Name in keyof OptionTable as [Kind] extends [OptionTable[Name]['kinds'][number]] ? Name : never]?:
    | Takes<Kind, Instance>[OptionTable[Name]['takes']]
    | undefined;
};

/** Every option, as a definition has it once it has been checked. */
export interface AnyOptions extends OptionsOf<never> {}

// Interfaces, so that the compiler works each out once, and names it in an error.
export interface AliasOptions extends OptionsOf<'alias'> {}
export interface GroupOptions extends OptionsOf<'list' | 'choice'> {}
export interface RegistryOptions extends OptionsOf<'registry'> {}
export interface BuildOptions<Instance> extends OptionsOf<'class' | 'function', Instance> {}
export interface TransactionOptions extends OptionsOf<'transaction'> {}
export interface HandlerOptions extends OptionsOf<'handler'> {}
export interface TaskOptions extends OptionsOf<'task'> {}
export interface ValueOptions<Value> extends OptionsOf<'value', Value> {}
export interface DataOptions extends OptionsOf<'data'> {}
export interface InputOptions<Value> extends OptionsOf<'input', Value> {}

/** The options of `withDefaults`. */
export interface DefaultOptions extends OptionsOf<'class' | 'function' | 'service' | 'set'> {}

export interface ServiceOptions<Instance> extends OptionsOf<'service', Instance> {
  /** A class to construct, or an object to copy. It is never modified. */
  readonly object?: unknown;
}

export interface FactoryOptions extends OptionsOf<'factory'> {
  /** A class to construct, or an object to copy, for each product. */
  readonly object: unknown;
}

export interface SetOptions extends OptionsOf<'set'>, Pick<ServiceOptions<unknown>, 'object'> {
  /** The options of each service, by name or in an array. They override the set's own. */
  readonly items:
    | Readonly<Record<string, ServiceOptions<unknown>>>
    | Tuple<ServiceOptions<unknown> & { readonly name: Text }>;
}

/**
 * Infers the options as `Written`. An unknown or mistyped one is compared with `Allowed` alone, because inference
 * turns off the check for excess properties, and a conflict would make the intersection `never`.
 */
export type Options<Written, Allowed> = [keyof Written, IsNever<Written & Allowed>] extends [
  keyof Allowed,
  false,
]
  ? Written & NoInfer<Allowed>
  : NoInfer<Allowed>;

/** The same for a class or a function. Most have only a lifetime, and are spared the options of their instance. */
export type OptionsToBuild<Written, Instance> =
  Same<keyof Written> extends Same<'lifetime'>
    ? Written[keyof Written] extends Lifetime | undefined
      ? Written
      : NoInfer<BuildOptions<Instance>>
    : Options<Written, BuildOptions<Instance>>;
