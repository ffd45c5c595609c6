// The public types of schemas.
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
  /** Transforms the value before it is checked. Not called for `undefined`. */
  readonly format?: (value: never) => unknown;
  /** Used when the value is `undefined`. */
  readonly default?: unknown;
  /** Refuses `undefined`. Off by default. */
  readonly required?: boolean;
  /** The type that the value must have, or several of which it must have one. */
  readonly type?: LiteralType | readonly LiteralType[];
  /** The schema of every item of an array, or of every value of a record. */
  readonly items?: Schema | LiteralSchema;
  /** A schema for each named property, or one schema for every property. Other properties are kept. */
  readonly properties?: Schema | LiteralSchema | SchemaMap;
  /** Runs last. Throw to refuse the value. A result other than `undefined` replaces the value. */
  readonly validate?: (value: never) => unknown;
}

/** A schema for each named property of an object. */
export interface SchemaMap {
  readonly [name: Key]: Schema | LiteralSchema;
}
