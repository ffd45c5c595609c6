// Small type functions that know nothing of containers.
import type { Key } from '../../values/plain.ts';

export type AnyClass = new (...args: never) => unknown;
export type AnyFunction = (...args: never) => unknown;
export type FunctionOrClass = AnyFunction | (abstract new (...args: never) => unknown);

/** Matches object literals and type aliases. A class or an interface has no implicit index signature. */
export type Plain = { readonly [key: string]: unknown };

// A conditional type, so that a user's declaration file does not have to import this name.
export type Flat<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

export type Field<Fields, Name, Otherwise = never> = Name extends keyof Fields ? Fields[Name] : Otherwise;

export type Overlay<Under, Over> = Flat<{ [K in keyof Under as Exclude<K, keyof Over>]: Under[K] } & Over>;

/** `K` if it is one key, and `never` if it is a pattern such as `string`. */
export type Exact<K> = K extends PropertyKey
  ? Record<never, never> extends Record<K, 0>
    ? never
    : K
  : never;

/** The keys that are spelt out, without index signatures. */
export type KnownKeys<T> = T extends unknown ? keyof { [K in keyof T as Exact<K>]: 0 } : never;

export type AsKey<K> = K extends Key ? K : K extends number ? `${K}` : never;

export type ValuesOf<Items> = Items extends readonly unknown[] ? Items[number] : Items[keyof Items];

/** A key as it stands in a sentence. */
export type Word<K> = K extends string | number ? `${K}` : 'a symbol';

/** A countdown for walks over types that may be recursive. A walk that reaches 0 stops, and reports no problem. */
export type Depth = 0 | 1 | 2 | 3 | 4 | 5;
export type Less = [0, 0, 1, 2, 3, 4];

/**
 * Use this, not `[X<Big>] extends [never]`: a tuple keeps the arguments of what is written in it, and comparing it
 * walks them all, which makes a check of every key quadratic.
 */
export type IsNever<T> = [T] extends [never] ? true : false;

export type Or<First, Otherwise> = [First] extends [never] ? Otherwise : First;

/** Assignable only to the `Same` of an equal type. The compiler finds one in a union without a search. */
export interface Same<in out T> {
  same(value: T): T;
}

/** Like `NoInfer`, for a result. `NoInfer` itself would stay in the type, where a user would see it. */
export type Uninferred<T> = [T][T extends unknown ? 0 : never];

export type IsAny<T> = 0 extends 1 & T ? true : false;
