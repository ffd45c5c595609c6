// The type of a definition, and the types that its options and services are written in.

import type { Flat } from '../../types/public/tools.ts';
import type { Wiring } from '../../types/results/declared.ts';

export type { Factory, Lifetime, Outcome, Reference, Registry, Tag } from '../../types/public/vocabulary.ts';

/**
 * A frozen record that says how to make a `Service`, as the `as…` helpers return it.
 * Written with one argument, it hides its dependencies and lifetime from the compiler and leaves them to `check`.
 */
export type Definition<Service = unknown, Fields = { readonly factory: string }> = Fields & {
  // Without this field, the compiler would infer no `Service` from a `Wiring`.
  readonly factory: string;
  /** For the compiler only: absent at run time. */
  readonly '~service': Service;
  /** For the compiler only: absent at run time. */
  readonly '~check'?: Wiring.Check<Service, Fields>;
};

// The result of a helper. The index `[…][0]` stops the compiler from inferring the helper's options from the type that
// is expected of the call. Only `Hint` takes part in that inference, and `Hint` is never the result.
export type Made<Service, Tag, Fields = unknown, Hint = never> = Fields extends unknown
  ? [Definition<Service, Flat<{ readonly factory: Tag } & Fields>>][Fields extends unknown ? 0 : never]
  : Hint;

/** Definitions whose names the compiler cannot see, such as loaded ones. A container that has them takes any key. */
export type Definitions<Each = Definition> = Readonly<Record<string, Definition>> & {
  // `{ ...definitions }` loses the index signature, but keeps this field.
  /** For the compiler only: absent at run time. */
  readonly '~unnamed'?: Each;
};
