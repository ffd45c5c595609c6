import { extend } from '../container/table.ts';
import type { Created, Verdict, Writable } from '../container/types/changes.ts';
import type { Wired } from '../container/types/nodes.ts';
import type { ContainerOptions } from '../container/types/options.ts';
import { checkOptions, FUNCTION } from '../definitions/fields.ts';
import { MINI } from './editions.ts';
import { toContainer } from './handle.ts';

/**
 * Makes a container from a record of values, classes, functions, aliases and inputs, in any order. Nothing is built
 * until it is resolved or started. Any other kind, a need or a schema is `DEFINITION`: those come with `tenon-di`.
 *
 * @example
 * const app = createContainer({ orders: asClass(Orders), db: asFunction(connect) });
 */
export function createContainer<Written extends Writable = Record<never, never>>(
  definitions: Verdict<Written, Created<Written>['faults']> = {} as never,
  options?: Pick<ContainerOptions, 'onEvent'>,
): Wired<Created<Written>['nodes']> {
  checkOptions('createContainer', options, { onEvent: FUNCTION });
  return toContainer(extend({ entries: new Map(), options: { ...options } }, definitions, MINI), MINI);
}
