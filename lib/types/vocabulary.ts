import type { Key } from '../values/plain.ts';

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

/** How a scope ended, so that a disposer can commit or roll back. */
export interface Outcome {
  readonly failed: boolean;
  readonly error?: unknown;
}

/**
 * A frozen record that says how to make a `Service`, as the `as…` helpers return it.
 * Written with one argument, it hides its dependencies and lifetime from the compiler and leaves them to `check`.
 */
export type Definition<Service = unknown, Fields = { readonly factory: string }> = Fields & {
  /** For the compiler only: absent at run time. */
  readonly '~service': Service;
};

/** Definitions whose names the compiler cannot see, such as loaded ones. A container that has them takes any key. */
export type Definitions<Each = Definition> = Readonly<Record<string, Definition>> & {
  // A spread drops an index signature and keeps this.
  /** For the compiler only: absent at run time. */
  readonly '~unnamed'?: Each;
};

/** What `ref`, `literal`, `optional`, `lazy` and `tagged` return. */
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
  /** What the products inherit from, with nothing injected. */
  getObjectPrototype(): object;
}
