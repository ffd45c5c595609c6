import { composeTables } from '../container/compose.ts';
import { mergeTables } from '../container/merge.ts';
import { toOptions } from '../container/options.ts';
import { extend } from '../container/table.ts';
import type { Container } from '../container/types/container.ts';
import { intercept } from '../container/wrap.ts';
import { checkArguments, FUNCTION, KEY, RECORD } from '../definitions/fields.ts';
import { createChildRoot } from '../runtime/child.ts';
import { entriesOf, type Fields, type Key } from '../values/plain.ts';
import { scopeOf, tableOf, toContainer, toHandle } from './handle.ts';

/**
 * Makes a container from a record of definitions, in any order. Nothing is built until it is resolved or started.
 *
 * @example
 * const app = createContainer({ orders: asClass(Orders), db: asFunction(connect) });
 */
export function createContainer(definitions: Fields = {}, options?: object): Container {
  return toContainer(extend({ entries: new Map(), options: toOptions(options) }, definitions, 'add'));
}

/** A new container with more definitions. A name that is taken is `DUPLICATE`, unless it is an unfilled external. */
export function register(container: Container, definitions: Fields): Container {
  return toContainer(extend(tableOf(container), definitions, 'add'));
}

/**
 * A new container with some definitions replaced, such as by fakes. It builds everything anew, so every dependant
 * gets the replacement, and the original is as before. An unknown name is `MISSING`.
 */
export function override(container: Container, definitions: Fields): Container {
  return toContainer(extend(tableOf(container), definitions, 'replace'));
}

/**
 * A new container in which `name` is whatever `wrapper` makes of the service. Its second parameter gets the
 * services that it destructures. Wraps stack in order, and the service itself is disposed as before.
 */
export function wrap(
  container: Container,
  name: Key,
  wrapper: (service: never, services: never) => unknown,
): Container {
  checkArguments('wrap', { name, wrapper }, { name: KEY, wrapper: FUNCTION });
  return toContainer(intercept(tableOf(container), name, wrapper));
}

/** A new container with the definitions of all. A name with equal records is kept once; otherwise it is `DUPLICATE`. */
export function merge(...containers: Container[]): Container {
  return toContainer(mergeTables(containers.map(tableOf)));
}

/**
 * A new container with each module's definitions under its namespace, as in `billing.invoices`. Inside a module,
 * names keep their meaning; its externals are filled by the host's services of the same name.
 */
export function compose(host: Container, modules: Readonly<Record<string, Container>>): Container {
  checkArguments('compose', { modules }, { modules: RECORD });
  const tables = entriesOf(modules).map(([namespace, module]) => [namespace, tableOf(module)] as const);
  return toContainer(composeTables(tableOf(host), tables));
}

/**
 * A child that adds or shadows definitions. It shares its parent's singletons, while scoped and transient services
 * see the new definitions. Shadowing a name that one of those singletons needs is `CAPTIVE`: use `override`.
 */
export function createChild(container: Container, definitions: Fields): Container {
  return toHandle(createChildRoot(scopeOf(container), definitions).scope);
}
