// The public functions that make containers, with their compile-time checks.
import type { Created, Extended, Overridden, Registered, Verdict, Writable } from '../types/changes.ts';
import type { Composed, Mergeable, Merged } from '../types/composition.ts';
import type { Container, ServiceMap, Wrapper } from '../types/container.ts';
import type { ChangeOptions, ContainerOptions } from '../types/container-options.ts';
import type { NodesOf, Wired } from '../types/nodes.ts';
import type { Key } from '../values/plain.ts';
import { childOf, composed, created, merged, overridden, registered, wrapped } from './derive.ts';

/**
 * Makes a container from a record of definitions, in any order. Nothing is built until it is resolved or started.
 *
 * @example
 * const app = createContainer({ orders: asClass(Orders), db: asFunction(connect) });
 */
export function createContainer<
  Written extends Writable = Record<never, never>,
  Custom = Record<string, unknown>,
>(
  definitions: Verdict<Written, Created<Written>['faults']> = {} as never,
  options?: ContainerOptions<Custom>,
): Wired<Created<Written>['nodes']> {
  return created(definitions, options);
}

/** A new container with more definitions. A name that is taken is `DUPLICATE`, unless it is an unfilled external. */
export function register<Provided, Wiring, Written extends Writable>(
  container: Container<Provided, Wiring>,
  definitions: Verdict<Written, Registered<NodesOf<Provided, Wiring>, Written>['faults']>,
  options?: ChangeOptions,
): Wired<Registered<NodesOf<Provided, Wiring>, Written>['nodes']> {
  return registered(container, definitions, options);
}

/**
 * A new container with some definitions replaced, such as by fakes. It builds everything anew, so every dependant
 * gets the replacement, and the original is as before. An unknown name is `MISSING`. With `share`, it borrows the
 * singletons that no replacement reaches.
 */
export function override<Provided, Wiring, Written extends Writable>(
  container: Container<Provided, Wiring>,
  definitions: Verdict<Written, Overridden<NodesOf<Provided, Wiring>, Written>['faults']>,
  options?: ChangeOptions,
): Wired<Overridden<NodesOf<Provided, Wiring>, Written>['nodes']> {
  return overridden(container, definitions, options);
}

/**
 * A new container in which `name` is whatever `wrapper` makes of the service. Its second parameter gets the
 * services that it destructures. Wraps stack in order, and the service itself is disposed as before.
 */
export function wrap<Provided, Wiring, Name extends keyof ServiceMap<Provided> & Key>(
  container: Container<Provided, Wiring>,
  name: Name,
  wrapper: NoInfer<Wrapper<ServiceMap<Provided>, Name>>,
): Container<Provided, Wiring, never> {
  return wrapped(container, name, wrapper);
}

/** A new container with the definitions of all. A name with equal records is kept once; otherwise it is `DUPLICATE`. */
export function merge<Parts extends readonly Container[]>(
  ...containers: Mergeable<Parts>
): Wired<Merged<Parts>> {
  return merged(containers);
}

/**
 * A new container with each module's definitions under its namespace, as in `billing.invoices`. Inside a module,
 * names keep their meaning; its externals are filled by the host's services of the same name.
 */
export function compose<Provided, Wiring, Modules extends Readonly<Record<keyof Modules, Container>>>(
  host: Container<Provided, Wiring>,
  modules: Verdict<Modules, Composed<NodesOf<Provided, Wiring>, Modules>['faults']>,
): Wired<Composed<NodesOf<Provided, Wiring>, Modules>['nodes']> {
  return composed(host, modules);
}

/**
 * A child that adds or shadows definitions. It shares its parent's singletons, while scoped and transient services
 * see the new definitions. Shadowing a name that one of those singletons needs is `CAPTIVE`: use `override`.
 */
export function createChild<Provided, Wiring, Given, Written extends Writable>(
  container: Container<Provided, Wiring, Given>,
  definitions: Verdict<Written, Extended<NodesOf<Provided, Wiring>, Written>['faults']>,
): Wired<Extended<NodesOf<Provided, Wiring>, Written>['nodes'], Given> {
  return childOf(container, definitions);
}
