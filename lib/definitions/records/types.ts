// The type of a definition, and the types that its options and services are written in.

import type { Flat } from '../../types/public/tools.ts';
import type { Wiring } from '../../types/results/declared.ts';

export type { Factory, Lifetime, Outcome, Reference, Registry, Tag } from '../../types/public/vocabulary.ts';

/**
 * A frozen record that says how to make a `Service`, as the `as…` helpers return it.
 * Written with one argument, it hides its dependencies and lifetime from the compiler and leaves them to `check`.
 */
export type Definition<Service = unknown, Fields = { readonly factory: string }> = Fields & {
  // Without it here, the compiler would infer no `Service` from a `Wiring`.
  readonly factory: string;
  /** For the compiler only: absent at run time. */
  readonly '~service': Service;
  /** For the compiler only: absent at run time. */
  readonly '~check'?: Wiring.Check<Service, Fields>;
};

// The index keeps the compiler from inferring a helper's options out of the place that it is written in.
// What that place may suggest is in `Hint`, which is never the result.
export type Made<Service, Tag, Fields = unknown, Hint = never> = Fields extends unknown
  ? [Definition<Service, Flat<{ readonly factory: Tag } & Fields>>][Fields extends unknown ? 0 : never]
  : Hint;

/** Definitions whose names the compiler cannot see, such as loaded ones. A container that has them takes any key. */
export type Definitions<Each = Definition> = Readonly<Record<string, Definition>> & {
  // A spread drops an index signature and keeps this.
  /** For the compiler only: absent at run time. */
  readonly '~unnamed'?: Each;
};
