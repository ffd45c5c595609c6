import { flatten } from '../container/entry.ts';
import type { Callable } from '../definitions/recipe.ts';
import type { Outcome } from '../definitions/types.ts';
import { aggregate, type Failure } from '../errors/disposal.ts';
import type { Node } from '../plan/node.ts';
import { nodeOf } from '../plan/plan.ts';
import { prepare } from '../plan/prepare.ts';
import { emit } from './events.ts';
import { callMethod } from './make.ts';
import { disposerOf } from './ownership.ts';
import type { Root } from './root.ts';
import { type Owned, type Scope, track, whenIdle } from './scope.ts';

const SUCCESS: Outcome = /* @__PURE__ */ Object.freeze({ failed: false });
const DONE = /* @__PURE__ */ Promise.resolve();

export function close(scope: Scope, outcome = SUCCESS): Promise<void> {
  if (scope.closing) return scope.closing;
  if (scope.owned || scope.inFlight || scope === scope.shape.root.scope) {
    // Set before any disposer runs, since one may resolve or dispose again.
    scope.closing = DONE.then(() => closeFully(scope, outcome));
  } else {
    scope.closing = DONE;
    release(scope);
  }
  return scope.closing;
}

async function closeFully(scope: Scope, outcome: Outcome): Promise<void> {
  const { root } = scope.shape;
  const isRoot = scope === root.scope;
  if (isRoot) {
    await root.starting?.over;
    scope.owned = [...valuesToDispose(root), ...(scope.owned ?? [])];
  }
  const failures: Failure[] = [];
  // A lazy may still build something in the moment that it takes to get back here.
  do failures.push(...(await unwind(scope, outcome)));
  while (scope.owned?.length || scope.inFlight?.size);
  release(scope);
  if (isRoot) failures.unshift(...root.failures);
  if (failures.length > 0) throw aggregate(failures);
}

function release(scope: Scope): void {
  scope.closed = true;
  scope.page = undefined;
}

/** The values that ask to be disposed. They were there before anything was built, so they go last. */
function valuesToDispose({ plan }: Root): Owned[] {
  const byValue = new Map<unknown, Owned>();
  for (const entry of flatten(plan.table.entries.values())) {
    const node = entry.recipe.tag === 'value' && entry.recipe.dispose && prepare(nodeOf(plan, entry));
    if (!node || node.plan !== plan) continue;
    const instance = node.constant?.value;
    if (!byValue.has(instance)) byValue.set(instance, { node, instance });
  }
  return [...byValue.values()];
}

/**
 * Disposes what `scope` owns, dependants first, and goes on past failures. It waits for builds in flight,
 * unless it is to dispose `only` some instances.
 */
export async function unwind(
  scope: Scope,
  outcome: Outcome,
  only?: (owned: Owned) => boolean,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (let first = true; ; first = false) {
    if (!only && scope.inFlight?.size) await whenIdle(scope);
    const { owned = [] } = scope;
    if (first) scope.late?.sort(owned);
    const place = only ? owned.findLastIndex(only) : owned.length - 1;
    if (place < 0) return failures;
    const next = (only ? owned.splice(place, 1)[0] : owned.pop()) as Owned;

    if (!only && next.node.lifetime !== 'transient') scope.late?.gone.add(next.node);

    const { onEvent } = next.node.plan.table.options;
    const began = onEvent && performance.now();
    try {
      const result = runDisposer(next, outcome);
      if (result) await result;
      if (onEvent) emit(onEvent, 'disposed', next.node, began as number);
    } catch (error) {
      failures.push({ key: next.node.key, error });
      if (onEvent) emit(onEvent, 'failed', next.node, began as number);
    }
  }
}

function runDisposer({ node, instance }: Owned, outcome: Outcome): unknown {
  const { dispose } = node.recipe;
  if (typeof dispose === 'function') return dispose(instance as never, outcome as never);
  if (!dispose) return (disposerOf(instance) as Callable).call(instance);
  return instance === undefined || instance === null ? undefined : callMethod(node, instance, dispose, []);
}

/** Disposes what was built for a caller who will not get it. The root waits for this, and reports its failures. */
export function abandon(loose: Scope, node: Node, error: unknown): void {
  if (!loose.owned && !loose.inFlight) return;
  const { root } = loose.shape;
  const work = DONE.then(async () => root.failures.push(...(await unwind(loose, { failed: true, error }))));
  track(root.scope, node, work);
}
