// The public types of needs.
import type { LiteralSchema, Schema } from '../schemas/types.ts';
import type { Key } from '../values/plain.ts';

/** The members that a dependency must have, as its own or inherited. No getter is run to find out. */
export interface NeedInterface {
  /** Must be functions. */
  readonly methods?: readonly Key[];
  /** Must be readable: a getter or a plain property. */
  readonly getters?: readonly Key[];
  /** Must be writable: a setter or a writable property. */
  readonly setters?: readonly Key[];
}

/** The requirements that a service has for one dependency. */
export interface NeedRecord {
  /**
   * A schema for the dependency. Pure data is replaced by the schema's output. Other values are injected unchanged.
   */
  readonly value?: Schema | LiteralSchema;
  /** The members that the dependency must have. */
  readonly interface?: NeedInterface;
  /** The dependency may be absent. */
  readonly optional?: boolean;
  /** The property to inject into, when it is not the dependency's name. */
  readonly property?: Key;
  /** Applies `value` and `interface` to the items that the dependency provides. A container's `proxies` add names. */
  readonly proxy?: 'direct' | 'list' | 'registry' | 'factory' | (string & {});
}

/** A contract on one dependency: a schema, or a record. */
export type Need = Schema | NeedRecord;

/** A service's contracts, by the name of the dependency. */
export type Needs = Readonly<Record<Key, Need>>;

/** More names for a need's `proxy`. Each function takes the dependency and returns the items to check. */
export type Proxies = Readonly<Record<string, (dependency: never) => Iterable<unknown>>>;

/** A dependency that injects itself: tenon checks `injectedValue`, then calls `injectDependency` to store it. */
export interface Accessor<Value = unknown, Target = never> {
  readonly injectedValue: Value;
  readonly injectDependency: (target: Target, value: Value) => void;
}
