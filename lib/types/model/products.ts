// The type that a class, a function or a schema gives.
import type { Schema } from '../../schemas/types.ts';
import type { AnyFunction, Field, Flat, Overlay } from '../public/tools.ts';

/** Only a native promise is awaited; any other thenable is a value like the rest. */
export type Settled<Result> = Result extends Promise<infer Value> ? Value : Result;

export type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Made ? Made : unknown;

export type ResultOf<Make> = Make extends (...args: never) => infer Result ? Settled<Result> : unknown;

/** The object that property injection starts from: an instance of a class, or the given object. */
export type BaseOf<Source, IsShared = false> = IsShared extends true
  ? Source
  : Source extends abstract new (
        ...args: never
      ) => infer Made
    ? Made
    : Source extends AnyFunction
      ? unknown
      : Source;

/** The input type of a schema. */
export type InputOf<Check> =
  Check extends Schema<infer Input, unknown>
    ? Input
    : 'format' extends keyof Check
      ? unknown
      : 'default' extends keyof Check
        ? OutputOf<Check> | undefined
        : OutputOf<Check>;

/**
 * The output type of a schema for a `Given` value. Of a literal schema, only the fields that shape the type are read.
 */
export type OutputOf<Check, Given = unknown> =
  Check extends Schema<unknown, infer Output>
    ? Output
    : Check extends { readonly validate: (value: never) => infer Replaced }
      ? [Replaced] extends [ReturnType<() => void>]
        ? Parsed<Check, Given>
        : Exclude<Replaced, undefined>
      : Parsed<Check, Given>;

/** The same for `asData`, whose schema may also be a map of schemas. */
export type DataOf<Check, Given> =
  IsMap<Check> extends true ? MemberOutputs<Check, Given> : OutputOf<Check, Given>;

type IsMap<Check> = Check extends Schema
  ? false
  : [Extract<Check[keyof Check], string | number | boolean | readonly unknown[] | AnyFunction>] extends [
        never,
      ]
    ? true
    : false;

type Parsed<Check, Given> = Check extends { readonly format: (value: never) => infer Formatted }
  ? Shaped<Check, Formatted>
  : Shaped<Check, Given>;

type Shaped<Check, Given> = Check extends { readonly properties: infer Each }
  ? IsMap<Each> extends true
    ? MemberOutputs<Each, Given>
    : Record<string, OutputOf<Each>>
  : Check extends { readonly items: infer Each }
    ? Given extends readonly (infer Item)[]
      ? OutputOf<Each, Item>[]
      : Field<Check, 'type'> extends 'array' | ArrayConstructor
        ? OutputOf<Each>[]
        : Given
    : Check extends { readonly type: infer Name }
      ? Narrowed<Given, TypeNamed<Name>>
      : Given;

type Narrowed<Given, Type> = [Extract<Given, Type>] extends [never] ? Type : Extract<Given, Type>;

type MemberOutputs<Checks, Given> = Overlay<
  Given,
  Flat<{ -readonly [K in keyof Checks]: MemberOutput<Checks[K], Field<Given, K, Absent<Given>>> }>
>;

type Absent<Given> = unknown extends Given ? unknown : undefined;

type MemberOutput<Check, Given> = Check extends Schema
  ? OutputOf<Check>
  : Check extends { readonly default: infer Default }
    ? OutputOf<Check, Exclude<Given, undefined> | Widened<Default>>
    : Check extends { readonly required: true }
      ? OutputOf<Check, Exclude<Given, undefined>>
      : OutputOf<Check, Exclude<Given, undefined>> | (undefined extends Given ? undefined : never);

export type Widened<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : Value;

interface Primitives {
  string: string;
  number: number;
  boolean: boolean;
  bigint: bigint;
  symbol: symbol;
  function: AnyFunction;
  object: object;
  undefined: undefined;
  array: unknown[];
}

type TypeNamed<Name> = Name extends readonly (infer Each)[] ? OneTypeNamed<Each> : OneTypeNamed<Name>;

type OneTypeNamed<Name> = Name extends keyof Primitives
  ? Primitives[Name]
  : Name extends ArrayConstructor
    ? unknown[]
    : Name extends StringConstructor | NumberConstructor | BooleanConstructor
      ? ReturnType<Name>
      : InstanceOf<Name>;
