import type { Key } from '../values/plain.ts';

/** How long an instance lives: as long as the container, as long as a scope, or for one use. */
export type Lifetime = 'singleton' | 'scoped' | 'transient';

/** How a scope ended, so that a disposer can commit or roll back. */
export interface Outcome {
  readonly failed: boolean;
  readonly error?: unknown;
}

/** A record that says how to make a service of type `Service`. */
export interface Definition<Service = unknown> {
  readonly factory: string;
  readonly '~service'?: Service;
}

/** Definitions whose names and types are not known to the compiler, as the loaders return them. */
export type Definitions = Readonly<Record<string, Definition>>;

export type Reference = `#${string}` | { readonly form: string; readonly key?: Key };
