// The public types of needs and schemas.
import type { Key } from '../values/plain.ts';

/** A synchronous valibot schema, or any other [Standard Schema](https://standardschema.dev) such as zod's. */
export interface Schema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** A `typeof` name, `'array'`, or a constructor such as `Date`. */
export type LiteralType =
  | 'string'
  | 'number'
  | 'boolean'
  | 'bigint'
  | 'symbol'
  | 'function'
  | 'object'
  | 'undefined'
  | 'array'
  | (abstract new (
      ...args: never[]
    ) => unknown);

/** A schema written as plain data, for JSON and quick use. Its steps run in the order of these fields. */
export interface LiteralSchema {
  /** Maps a value that is present, before it is checked. */
  readonly format?: (value: never) => unknown;
  /** Stands in for `undefined`. */
  readonly default?: unknown;
  /** Refuses `undefined`. Off by default. */
  readonly required?: boolean;
  /** The type that the value must have, or several of which it must have one. */
  readonly type?: LiteralType | readonly LiteralType[];
  /** The schema of every item of an array, or of every value of a record. */
  readonly items?: Schema | LiteralSchema;
  /** A schema for each named property, or one schema for every property. Other properties are kept. */
  readonly properties?: Schema | LiteralSchema | SchemaMap;
  /** Runs last. It throws to refuse the value; what it returns, unless `undefined`, replaces the value. */
  readonly validate?: (value: never) => unknown;
}

/** A schema for each named property of an object. */
export interface SchemaMap {
  readonly [name: Key]: Schema | LiteralSchema;
}

/** The members that a dependency must have, as its own or inherited. No getter is run to find out. */
export interface NeedInterface {
  /** Must be functions. */
  readonly methods?: readonly Key[];
  /** Must be readable: a getter or a plain property. */
  readonly getters?: readonly Key[];
  /** Must be writable: a setter or a writable property. */
  readonly setters?: readonly Key[];
}

/** What a service requires of one dependency. */
export interface NeedRecord {
  /** A schema for the dependency. Pure data is replaced by the schema's output; anything else stays itself. */
  readonly value?: Schema | LiteralSchema;
  /** The members that the dependency must have. */
  readonly interface?: NeedInterface;
  /** The dependency may be absent. */
  readonly optional?: boolean;
  /** The property to inject into, when it is not the dependency's name. */
  readonly property?: Key;
  /** Applies `value` and `interface` to what the dependency provides. A container's `proxies` add names. */
  readonly proxy?: 'direct' | 'list' | 'registry' | 'factory' | (string & {});
}

/** A contract on one dependency: a schema, or a record. */
export type Need = Schema | NeedRecord;

/** A service's contracts, by the name of the dependency. */
export type Needs = Readonly<Record<Key, Need>>;

/** Further names for a need's `proxy`. Each takes the dependency and gives the things in it to check. */
export type Proxies = Readonly<Record<string, (dependency: never) => Iterable<unknown>>>;

/** A dependency that sets itself: `injectedValue` is what gets checked, and `injectDependency` stores it. */
export interface Accessor<Value = unknown, Target = never> {
  readonly injectedValue: Value;
  readonly injectDependency: (target: Target, value: Value) => void;
}
