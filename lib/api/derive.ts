// The untyped bodies of the functions in `containers.ts`, which make containers.
import { composeTables } from '../container/compose.ts';
import { extend } from '../container/extend.ts';
import { toTableOptions } from '../container/options.ts';
import { type Placement, placeNew, placeReplacement, placeShadow } from '../container/placements.ts';
import type { Table } from '../container/table.ts';
import { intercept } from '../container/wrap.ts';
import type { Callable } from '../definitions/records/recipe.ts';
import { checkArguments, optionsOrIndex } from '../options/check.ts';
import { BOOLEAN, FUNCTION, KEY, RECORD } from '../options/rules.ts';
import { createPlan } from '../plan/graph/plan.ts';
import { createChildRuntime, createRuntime, createSharingRuntime } from '../runtime/create.ts';
import { entriesOf, type Fields, type Key } from '../values/plain.ts';
import { runtimeOf, scopeOf, tableOf, toContainer } from './handle.ts';

export const fromTable = <Typed>(table: Table): Typed => toContainer(createRuntime(createPlan(table)));

export const createUntyped = <Typed>(definitions: unknown, options: unknown): Typed =>
  fromTable(extend({ entries: new Map(), options: toTableOptions(options) }, definitions));

export const registerUntyped = <Typed>(container: unknown, definitions: unknown, options: unknown): Typed =>
  changed('register', placeNew, container, definitions, options);

export const overrideUntyped = <Typed>(container: unknown, definitions: unknown, options: unknown): Typed =>
  changed('override', placeReplacement, container, definitions, options);

function changed<Typed>(
  name: string,
  place: Placement,
  container: unknown,
  definitions: unknown,
  third: unknown,
): Typed {
  const options = optionsOrIndex(name, third as Fields | undefined, { share: BOOLEAN });
  const table = extend(tableOf(container), definitions, place);
  return options?.share ? toContainer(createSharingRuntime(runtimeOf(container), table)) : fromTable(table);
}

export function wrapUntyped<Typed>(container: unknown, name: Key, wrapper: Callable): Typed {
  checkArguments('wrap', { name, wrapper }, { name: KEY, wrapper: FUNCTION });
  return fromTable(intercept(tableOf(container), name, wrapper));
}

export function composeUntyped<Typed>(host: unknown, modules: unknown): Typed {
  checkArguments('compose', { modules }, { modules: RECORD });
  const tables = entriesOf(modules as Fields).map(
    ([namespace, module]) => [namespace, tableOf(module)] as const,
  );
  return fromTable(composeTables(tableOf(host), tables));
}

export const createChildUntyped = <Typed>(container: unknown, definitions: unknown): Typed =>
  toContainer(createChildRuntime(scopeOf(container), extend(tableOf(container), definitions, placeShadow)));
