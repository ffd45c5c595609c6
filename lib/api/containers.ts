// The public functions that make containers, with their compile-time checks.

import type { NodesOf } from '../types/model/nodes.ts';
import type { Container, Declared, ServiceMap } from '../types/public/container.ts';
import type { ChangeOptions, ContainerOptions } from '../types/public/container-options.ts';
import type { Writable, WritableFor } from '../types/public/hints.ts';
import type { Uninferred } from '../types/public/tools.ts';
import type { Created, Extended, Overridden, Registered, Verdict } from '../types/results/changes.ts';
import type { Composed } from '../types/results/composition.ts';
import type { IsDeclared, WiringOr } from '../types/results/declared.ts';
import type { Rewired, Wired } from '../types/results/wired.ts';
import type { Unannotated, Wrapper } from '../types/results/wrappers.ts';
import type { Key } from '../values/plain.ts';
import {
  composeUntyped,
  createChildUntyped,
  createUntyped,
  overrideUntyped,
  registerUntyped,
  wrapUntyped,
} from './derive.ts';

/**
 * Makes a container from a record of definitions, in any order. Nothing is built until it is resolved or started.
 * The services' types are inferred, unless a type argument declares them; a second one then names the inputs.
 *
 * @example
 * const app = createContainer({ orders: asClass(Orders), db: asFunction(connect) });
 * const shop = createContainer<Shop, 'user'>({ ...sales, db: asFunction(connect), user: asInput() });
 */
export function createContainer<
  Provided = Record<never, never>,
  InputNames extends keyof Provided | object = never,
  Written extends Writable = IsDeclared<Provided> extends true ? object : Extract<Provided, object>,
  Custom = [InputNames] extends [PropertyKey] ? Record<string, unknown> : InputNames,
  Strict extends boolean = boolean,
>(
  definitions: WiringOr<Provided, Verdict<Written, Created<Written, Strict>['problems']>> = {} as never,
  options?: ContainerOptions<Custom> & { readonly strict?: Strict | undefined },
): IsDeclared<Provided> extends true
  ? Declared<Uninferred<Provided>, Uninferred<InputNames> & keyof Provided>
  : Wired<Created<Written, Strict>['nodes'], Written> {
  return createUntyped(definitions, options);
}

/** A new container with more definitions. A name that is taken is `DUPLICATE`, unless it is an unfilled external. */
export function register<Provided, Nodes, Written extends WritableFor<Provided>>(
  container: Container<Provided, Nodes>,
  definitions: Verdict<Written, Registered<Provided, Nodes, Written>['problems']>,
  options?: ChangeOptions,
): Rewired<Provided, Nodes, Registered<Provided, Nodes, Written>['nodes'], Written> {
  return registerUntyped(container, definitions, options);
}

/**
 * A new container with some definitions replaced, such as by fakes. It builds everything anew, so every dependant
 * gets the replacement, and the original is as before. An unknown name is `MISSING`. With `share`, it borrows the
 * singletons that no replacement reaches.
 */
export function override<Provided, Nodes, Written extends WritableFor<Provided>>(
  container: Container<Provided, Nodes>,
  definitions: Verdict<Written, Overridden<Provided, Nodes, Written>['problems']>,
  options?: ChangeOptions,
): Rewired<Provided, Nodes, Overridden<Provided, Nodes, Written>['nodes'], Written> {
  return overrideUntyped(container, definitions, options);
}

/**
 * A new container in which `name` gives the result of `wrapper(service, services)`. The second parameter gets the
 * services that it destructures. Wraps stack in order, and the service itself is disposed as before.
 */
export function wrap<Provided, Nodes, Name extends keyof ServiceMap<Provided> & Key, Taken = Unannotated>(
  container: Container<Provided, Nodes>,
  name: Name,
  wrapper: Wrapper<NoInfer<ServiceMap<Provided>>, Nodes, Name, Taken>,
): Container<Provided, Nodes, never> {
  return wrapUntyped(container, name, wrapper);
}

/**
 * A new container with each module's definitions under its namespace, as in `billing.invoices`. Inside a module,
 * names keep their meaning; its externals are filled by the host's services of the same name.
 */
export function compose<Provided, Nodes, Modules extends Readonly<Record<keyof Modules, Container>>>(
  host: Container<Provided, Nodes>,
  modules: Verdict<Modules, Composed<NodesOf<Provided, Nodes>, Modules>['problems']>,
): Wired<Composed<NodesOf<Provided, Nodes>, Modules>['nodes']> {
  return composeUntyped(host, modules);
}

/**
 * A child that adds or shadows definitions. It shares its parent's singletons, while scoped and transient services
 * see the new definitions. Shadowing a name that one of those singletons needs is `CAPTIVE`: use `override`.
 */
export function createChild<Provided, Nodes, Given, Written extends WritableFor<Provided>>(
  container: Container<Provided, Nodes, Given>,
  definitions: Verdict<Written, Extended<Provided, Nodes, Written>['problems']>,
): Rewired<Provided, Nodes, Extended<Provided, Nodes, Written>['nodes'], Written, Given> {
  return createChildUntyped(container, definitions);
}
