// What `wrap` takes.
import type { Captive } from './checks.ts';
import type { Public } from './fits.ts';
import type { BoundIn } from './links.ts';
import type { Exact, IsNever, Plain, Word } from './tools.ts';

/**
 * Only public members count, so a plain object can stand in for a class. `Taken` is inferred from an annotated
 * second parameter, and is otherwise what the wrapper may take.
 */
export type Wrapper<Provided, Nodes, Name extends keyof Provided, Taken> = (
  service: NoInfer<Provided[Name]>,
  services: [Provided] extends [Taken]
    ? IsNever<Refusal<Nodes, Name, Taken>> extends true
      ? Taken
      : NoInfer<{ fault: Refusal<Nodes, Name, Taken> }>
    : NoInfer<Provided>,
) => NoInfer<Public<Provided[Name]> | Promise<Public<Provided[Name]>>>;

/** The services that a wrapper of `Name` may take: for a singleton, those that need no scope. */
export type Takeable<Provided, Nodes, Name> =
  IsNever<Forbidden<Nodes, Name>> extends true ? Provided : OutsideAScope<Provided, Forbidden<Nodes, Name>>;

type OutsideAScope<Provided, Bound> = { [K in keyof Provided as Exclude<K, Bound>]: Provided[K] };

type Forbidden<Nodes, Name> =
  IsNever<Extract<Nodes, { key: Name; role: 'singleton' }>> extends true ? never : BoundIn<Nodes>;

// An interface, or a type that lists the service itself, may be shared, and says nothing of what the wrapper takes.
type Refusal<Nodes, Name, Taken> = Name extends keyof Taken
  ? never
  : Taken extends Plain
    ? `${Word<Name>} ${Captive<Extract<Forbidden<Nodes, Name>, Exact<keyof Taken>>>}`
    : never;
