// The keys that `resolve` takes, and what each gives.
import type { Key } from '../../values/plain.ts';
import type { Follow, FoundType, NameIn, ValueIn } from '../model/paths.ts';
import type { InstanceOf } from '../model/products.ts';
import type { ServiceMap } from '../public/container.ts';
import type { Exact, IsNever, KnownKeys, Or } from '../public/tools.ts';

/** A name, a dotted path, a symbol or a class. */
export type AnyKey = Key | (abstract new (...args: never) => unknown);

type Under<Provided, Name, K> = Name extends keyof Provided ? Follow<Provided[Name], Name, K> : never;

// Only a path needs the list of names, which takes time to make.
type Find<Provided, K> = K extends `${string}.${string}`
  ? Or<Under<Provided, NameIn<K, KnownKeys<Provided>>, K>, FindName<Provided, K>>
  : K extends Key
    ? FindName<Provided, K>
    : FoundType<InstanceOf<K>>;

type FindName<Provided, K> = K extends keyof Provided
  ? FoundType<Provided[K]>
  : [Exact<K>] extends [never]
    ? FoundType
    : never;

/** The paths that differ from `K` only in its last step. */
type Continued<Provided, K, Start extends string = UpToLastDot<K>> = Start extends `${infer Parent}.`
  ? `${Start}${Steps<ValueIn<Find<Provided, Parent>>>}`
  : never;

type UpToLastDot<K> = K extends `${infer Head}.${infer Rest}` ? `${Head}.${UpToLastDot<Rest>}` : '';

type Steps<Value> = Value extends object ? Exact<keyof Value> & string : never;

type Findable<Provided, K> = K extends unknown
  ? IsNever<Find<Provided, K>> extends true
    ? Continued<Provided, K>
    : K
  : never;

/**
 * The key and the result of `resolve`. `key` is a member and not an alias: for an alias, every completion in the editor
 * would wait while the compiler works out its variance.
 */
export interface Resolving<Provided, K> {
  /**
   * `K` if it can be found. The other names and paths are there for completion, and for the error message. The first
   * member of the union is always `never`: it only lets the compiler infer `K`.
   */
  key: (K extends never ? K : never) | NoInfer<keyof Provided | Findable<ServiceMap<Provided>, K>>;
  /** A key that is only known to be a `string` gives `unknown`. */
  service: ValueIn<Find<ServiceMap<Provided>, K>>;
}
