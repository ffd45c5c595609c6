// The options of the helpers.
import type { LiteralSchema, Needs, Schema, SchemaMap } from '../../needs/types.ts';
import type { Key } from '../../values/plain.ts';
import type { AnyFunction, IsNever, Same } from './tools.ts';
import type { Lifetime, Outcome } from './vocabulary.ts';

/** Any string. The pattern makes the compiler keep the literal type of one written in its place. */
export type Text = `#${string}` | (string & Record<never, never>);

/** Any value, with strings kept literal so that references can be read. */
export type Argument = Text | NonNullable<unknown> | null | undefined;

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

export interface Labels {
  /** Names under which `tagged()` collects this service. */
  readonly tags?: readonly Text[] | undefined;
  /** Hides the service outside its own container, once that is composed. */
  readonly private?: boolean | undefined;
}

export interface GroupOptions extends Labels {
  /** `false` keeps a singleton out of `start`. */
  readonly eager?: boolean | undefined;
}

export interface RegistryOptions extends GroupOptions {
  /** What an item is called in errors. By default `paymentGatewayRegistry` holds a `payment gateway`. */
  readonly type?: string | undefined;
}

interface Disposal<Instance> {
  /** A function or method name that releases the instance. `false` turns off the disposal symbols, and `true` insists on them. */
  readonly dispose?: Hooks<Instance>['dispose'] | MethodName<Instance> | boolean | undefined;
}

interface Injection {
  /** Per name, a reference or a value that replaces or adds to what is found by name. */
  readonly dependencies?: Readonly<Record<Key, Argument>> | undefined;
  /** Contracts on the dependencies, by name. */
  readonly need?: Needs | undefined;
}

interface Lifecycle<Instance> extends GroupOptions, Injection, Disposal<Instance> {
  /** How long an instance lives. The default is `'singleton'`. */
  readonly lifetime?: Lifetime | undefined;
  /** With `'scoped'`: one instance per enclosing scope of this name. */
  readonly scope?: string | undefined;
  /** Methods to call after construction, in order. */
  readonly calls?:
    | Tuple<{ readonly method: MethodName<Instance>; readonly args?: Tuple<Argument> | undefined }>
    | undefined;
  /** A function or method name to run after `calls`. It may be async. */
  readonly init?: Hooks<Instance>['init'] | MethodName<Instance> | undefined;
  /** With `'scoped'`: a function or method name to run when the scope succeeds, before any disposer. It may be async. */
  readonly commit?: Hooks<Instance>['init'] | MethodName<Instance> | undefined;
}

export interface BuildOptions<Instance> extends Lifecycle<Instance> {
  /** Says that it reads names at run time, on purpose, so that a strict check does not call it `UNSURE`. */
  readonly dynamic?: boolean | undefined;
  /** Positional arguments, each a reference or a value, in place of those found by name. */
  readonly args?: Tuple<Argument> | undefined;
}

export interface TransactionOptions extends Labels, Injection {
  /** One transaction per enclosing scope of this name, which the scopes inside it share. */
  readonly scope?: string | undefined;
}

export interface HandlerOptions extends Labels {
  /** The name of the scope that each call opens. The call takes the inputs of that name. */
  readonly scope?: string | undefined;
}

export interface TaskOptions extends Labels, Injection {}

/** The options of `withDefaults`. */
export interface DefaultOptions extends Omit<BuildOptions<unknown>, 'args'> {}

export interface ValueOptions<Value> extends Labels, Disposal<Value> {}

export interface DataOptions extends Labels {
  /** Checks the data and fills in defaults: a Standard Schema, a literal schema, or a map of them. */
  readonly schema?: Schema | LiteralSchema | SchemaMap | undefined;
}

export interface InputOptions<Value> extends Disposal<Value>, Pick<Labels, 'tags'> {
  /** Checks the value when a scope is given it. */
  readonly schema?: Schema | LiteralSchema | undefined;
  /** A scope may be opened without it; the service is then `undefined`. */
  readonly optional?: boolean | undefined;
  /** The name of the scopes that are given it. Without one, it is given to unnamed scopes. */
  readonly scope?: string | undefined;
}

export interface ServiceOptions<Instance> extends Lifecycle<Instance> {
  /** A class to construct, or an object to copy. It is never modified. */
  readonly object?: unknown;
  /** Uses `object` itself, or a copy if something is injected, and never constructs it. */
  readonly singleton?: boolean | undefined;
}

export interface FactoryOptions extends GroupOptions, Injection {
  /** A class to construct, or an object to copy, for each product. */
  readonly object: unknown;
}

export interface SetOptions extends ServiceOptions<unknown> {
  /** The options of each service, by name or in an array. They override the set's own. */
  readonly items:
    | Readonly<Record<string, ServiceOptions<unknown>>>
    | Tuple<ServiceOptions<unknown> & { readonly name: Text }>;
  /** The name for a registry of the items. */
  readonly registry?: Text | undefined;
  /** The name for a list of the items. */
  readonly list?: Text | undefined;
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
