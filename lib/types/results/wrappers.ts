// The type of the function that `wrap` takes.
import type { Captive } from '../check/checks.ts';
import type { BoundIn } from '../check/links.ts';
import type { Public } from '../model/fits.ts';
import type { Exact, IsNever, Plain, Word } from '../public/tools.ts';

/** The default of `Taken`, for a wrapper whose second parameter has no annotation. */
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
 * The services of a singleton's wrapper. It may pass the whole object on, but may name only services that need no
 * scope. This works because `Limit` stays generic: to look a name up, the compiler takes `Bound` from the constraint,
 * and to assign the whole object it takes `Bound` as `unknown`. `number extends Bound` tells the two apart, since a key
 * is never a number. `unknown extends Bound` would give the lookup both branches.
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
