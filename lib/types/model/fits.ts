// Whether one type may be used as another.

import type { Depth, FunctionOrClass, Less, Plain } from '../public/tools.ts';
import type { Factory, Registry } from '../public/vocabulary.ts';
import type { Widened } from './products.ts';

/** True if a `Given` may be used as an `Expected`. An `unknown` part passes, and is left to `check`. */
export type Fits<Given, Expected> = [Given] extends [Expected]
  ? true
  : [Relaxed<Given>] extends [Expected]
    ? true
    : false;

// Makes `unknown` parts fit anything, and removes the `readonly` that constant inference adds to an array.
export type Relaxed<Value, Left extends Depth = 4> = unknown extends Value
  ? never
  : Left extends 0
    ? never
    : Value extends readonly unknown[] | Plain
      ? { -readonly [K in keyof Value]: Relaxed<Value[K], Less[Left]> }
      : Value extends Registry<infer Item>
        ? unknown extends Item
          ? never
          : Value
        : Value extends (() => infer Result) | Factory<infer Result>
          ? unknown extends Result
            ? never
            : Value
          : Value;

/** A type without its private members, so that a plain fake can stand in for a class. */
export type Public<Service> = Service extends FunctionOrClass | readonly unknown[]
  ? Service
  : Service extends object
    ? { [K in keyof Service]: Service[K] }
    : Service;

/**
 * The type of a replacement for a service. Literal items, keys and results are widened, since they were only inferred.
 */
export type StandIn<Service> =
  Service extends Registry<infer Item>
    ? Registry<Widened<Item>>
    : Service extends readonly (infer Item)[]
      ? Service | (readonly Item[] extends Service ? readonly Widened<Item>[] : never)
      : Service extends (...args: infer Args) => infer Result
        ? Service | (keyof Service extends never ? (...args: Args) => Widened<Result> : never)
        : Public<Service>;

/** The required members of the object `Service` that the object `Given` does not have. */
export type Lacking<Given, Service> = [Given | Service] extends [object]
  ? [Extract<Given | Service, FunctionOrClass | readonly unknown[]>] extends [never]
    ? Exclude<RequiredKeys<Service>, keyof Given>
    : never
  : never;

export type RequiredKeys<T, K = keyof T> = K extends keyof T
  ? Record<never, never> extends Pick<T, K>
    ? never
    : K
  : never;

/** Data as the compiler infers it when nothing asks for its literal types. */
export type Loosened<Data, Left extends Depth = 4> = Left extends 0
  ? Data
  : Data extends FunctionOrClass
    ? Data
    : Data extends object
      ? { [K in keyof Data]: Loosened<Data[K], Less[Left]> }
      : Widened<Data>;

/** True if a parameter of this type may be destructured into services. */
export type IsBag<Parameter> = [Parameter] extends [Plain]
  ? true
  : [Parameter] extends [object]
    ? [Parameter] extends [FunctionOrClass | Iterable<unknown> | Date | RegExp | Promise<unknown>]
      ? false
      : [Public<Parameter>] extends [Parameter]
        ? true
        : false
    : false;
