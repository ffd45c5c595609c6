// The public types that definitions are written in.
import type { Key } from '../../values/plain.ts';

/** How long an instance lives: as long as the container, as long as a scope, or for one use. */
export type Lifetime = 'singleton' | 'scoped' | 'transient';

/** The `factory` tags that define one service. */
export type Tag =
  | 'value'
  | 'class'
  | 'function'
  | 'alias'
  | 'input'
  | 'external'
  | 'container'
  | 'data'
  | 'service'
  | 'list'
  | 'registry'
  | 'factory'
  | 'choice';

/** The tags whose service has a type that depends on other services. */
export type DerivedTag = 'alias' | 'data' | 'service' | 'factory' | 'list' | 'registry' | 'choice';

/** How a scope ended, so that a disposer can commit or roll back. */
export interface Outcome {
  readonly failed: boolean;
  readonly error?: unknown;
}

/** The fields that every definition from a helper has. */
export interface Described<Service = unknown> {
  readonly factory: string;
  readonly '~service': Service;
}

/**
 * A transaction, a handler, a task or a lifecycle, which takes the services `Taken`. A program may have a kind of
 * its own with one of these tags, so the tag alone says nothing.
 */
export interface DrivenRecord<Name = string, Taken = unknown> {
  readonly factory: Name;
  readonly '~takes': Taken;
}

/** A definition whose service has a type that depends on other definitions. */
export type Dependent = { readonly factory: DerivedTag } | DrivenRecord<'handler'>;

/** The result of `ref`, `literal`, `optional`, `lazy` and `tagged`. */
export interface Reference<Form = unknown> {
  /** For the compiler only: absent at run time. */
  readonly '~reference': Form;
}

/** The service that `asRegistry` gives. `Registry<Gateway>` accepts any registry of gateways. */
export interface Registry<out Item = unknown, out Items = unknown> {
  /** The item with that key. An unknown key throws, and lists the known ones. */
  get<Name extends Key>(key: Name): (Items & Record<Key, Item>)[Name];
  /** Every item by key, as a frozen object. */
  getAll(): Readonly<Record<string, Item>> & Items;
  /** True if there is an item with that key. */
  has(key: Key): boolean;
  /** The keys, in the order of their definition. */
  keys(): string[];
}

/** The service that `asFactory` gives. */
export interface Factory<Product = unknown> {
  /** Builds a fresh object from the definition's dependencies, overlaid by `extra`. It belongs to the caller. */
  create(extra?: object): Product;
  /** The prototype of the products, with nothing injected. */
  getObjectPrototype(): object;
}
