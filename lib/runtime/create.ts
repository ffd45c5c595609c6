// Makes the runtime of a new container: on its own, as a child, or borrowing from another.
import type { Table } from '../container/table.ts';
import { UNNAMED } from '../definitions/records/recipe.ts';
import { failure } from '../errors/error.ts';
import { createChildPlan } from '../plan/derive/inherit.ts';
import { createSharingPlan } from '../plan/derive/share.ts';
import { inputsOf } from '../plan/graph/plan.ts';
import type { Plan } from '../plan/graph/state.ts';
import { MAX_CHAIN } from '../values/limits.ts';
import type { Runtime, Scope } from './base/state.ts';
import { getterFor } from './engine/interpreter.ts';
import { builderOf } from './scopes/builders.ts';
import { chainOf, newKind } from './scopes/kinds.ts';
import { assertOpen, newScope } from './scopes/scope.ts';
import { slotMaker } from './scopes/slots.ts';

export function createRuntime(plan: Plan, outer?: Scope): Runtime {
  const parent = outer?.kind.runtime;
  const runtime: Runtime = {
    plan,
    parent,
    scope: undefined as never,
    container: undefined,
    isInjected: false,
    getterFor,
    codegen: plan.table.options.codegen ?? isServer(),
    nextSingletonSlot: slotMaker(),
    nextScopedSlot: slotMaker(),
    inputCount: parent?.inputCount ?? 0,
    callbacks: new Map(),
    unregistered: new WeakMap(),
    starting: undefined,
    phase: 'new',
    watchers: undefined,
    host: undefined,
    passOver: undefined,
    failures: [],
  };
  // The child of a scope is a scope too.
  const name = outer?.kind.name === undefined ? undefined : UNNAMED;
  runtime.scope = newScope(newKind(runtime, outer?.kind, name), outer);
  return runtime;
}

export function createChildRuntime(outer: Scope, table: Table): Runtime {
  const open = chainOf(outer.kind).flatMap(({ name }) => name ?? []);
  return createBelow(outer, (parent) => createChildPlan(parent, table, open));
}

export const createSharingRuntime = (lender: Runtime, table: Table): Runtime =>
  createBelow(lender.scope, (parent) => createSharingPlan(parent, table));

function createBelow(outer: Scope, planFrom: (parent: Plan) => Plan): Runtime {
  assertOpen(outer);
  const { runtime } = outer.kind;
  let depth = 0;
  for (let at: Runtime | undefined = runtime; at; at = at.parent) depth++;
  if (depth > MAX_CHAIN) throw failure('LIMIT', [], `Children are nested more than ${MAX_CHAIN} deep.`);
  // The parent's inputs take their slots now, so that the child's own can come after them.
  for (const node of inputsOf(runtime.plan)) builderOf(runtime, node);
  return createRuntime(planFrom(runtime.plan), outer);
}

/** Node, Bun and Deno all claim a Node version. A page must not even try to generate code, or its security policy reports it. */
function isServer(): boolean {
  const { process, document } = globalThis as {
    process?: { versions?: { node?: string } };
    document?: unknown;
  };
  return Boolean(process?.versions?.node) && !document;
}
