// What `wrap` takes.
import type { Captive } from '../check/checks.ts';
import type { BoundIn } from '../check/links.ts';
import type { Public } from '../model/fits.ts';
import type { Exact, IsNever, Plain, Word } from '../public/tools.ts';

/** What `Taken` is if the wrapper's second parameter has no annotation to infer it from. */
export type Unannotated = '~unannotated';

/** Only public members count, so a plain object can stand in for a class. */
export type Wrapper<Provided, Nodes, Name extends keyof Provided, Taken> = <
  Limit extends [Forbidden<Nodes, Name>],
>(
  service: NoInfer<Provided[Name]>,
  services: [Taken] extends [Unannotated]
    ? IsNever<Forbidden<Nodes, Name>> extends true
      ? Provided
      : Limited<Provided, Limit>
    : // Through a function such as `vi.fn`, the parameter is already `Limited`, and `Taken` is read from its limit.
      [Taken] extends [Forbidden<Nodes, Name>]
      ? never
      : [Provided] extends [Taken]
        ? IsNever<Refusal<Nodes, Name, Taken>> extends true
          ? Taken
          : NoInfer<{ fault: Refusal<Nodes, Name, Taken> }>
        : NoInfer<Provided>,
) => NoInfer<Public<Provided[Name]> | Promise<Public<Provided[Name]>>>;

/**
 * A singleton's wrapper may pass all services on, but may name only those that need no scope. `Limit` is never
 * known, so the compiler looks a name up with `Bound` from its constraint, and assigns the whole with `Bound` unknown.
 * A key is never a number; asking `unknown extends Bound` would give the lookup both branches.
 */
type Limited<Provided, Limit> = Limit extends [infer Bound]
  ? number extends Bound
    ? Provided
    : OutsideAScope<Provided, Bound>
  : never;

type OutsideAScope<Provided, Bound> = { [K in keyof Provided as Exclude<K, Bound>]: Provided[K] };

type Forbidden<Nodes, Name> =
  IsNever<Extract<Nodes, { key: Name; role: 'singleton' }>> extends true ? never : BoundIn<Nodes>;

// An interface, or a type that lists the service itself, may be shared, and says nothing of what the wrapper takes.
type Refusal<Nodes, Name, Taken> = Name extends keyof Taken
  ? never
  : Taken extends Plain
    ? `${Word<Name>} ${Captive<Extract<Forbidden<Nodes, Name>, Exact<keyof Taken>>>}`
    : never;
