// Runs the disposers of what a scope owns.
import type { Outcome } from '../../definitions/types.ts';
import type { Failure } from '../../errors/disposal.ts';
import { emit, now } from '../events.ts';
import type { Builder, Owned, Scope } from '../state.ts';
import { enlistWork, whenIdle } from '../waiting/in-flight.ts';
import { isHarmless, runDisposer } from './disposers.ts';
import { sortByUse } from './order.ts';

export const DONE = /* @__PURE__ */ Promise.resolve();

/**
 * Disposes what `scope` owns, dependants first, and goes on past failures. It waits for builds in flight, unless it
 * is to dispose `only` some instances. `end` is called in the moment that nothing is left.
 */
export async function disposeOwned<Result>(
  scope: Scope,
  outcome: Outcome,
  end: (failures: Failure[], scope: Scope) => Result,
  only?: (owned: Owned) => boolean,
): Promise<Result> {
  const failures: Failure[] = [];
  // No disposer runs inside the call that asked for it, which may be a constructor's.
  await DONE;
  for (let isFirst = true; ; isFirst = false) {
    if (!only && scope.pending) await whenIdle(scope);
    const { owned = [], lateReads } = scope;
    if (isFirst && lateReads) sortByUse(scope, owned);
    const next = only ? takeLast(owned, only) : owned.pop();
    if (!next) return end(failures, scope);

    const { node } = next;
    if (!only && node.lifetime !== 'transient') lateReads?.gone.add(node);
    const { onEvent } = node.plan.table.options;
    const began = onEvent ? now() : 0;
    const failedBefore = failures.length;
    scope.disposing = node;
    try {
      const result = runDisposer(next, outcome);
      if (result) await result;
    } catch (error) {
      if (!isHarmless(next, error)) failures.push({ key: node.key, error });
    }
    scope.disposing = undefined;
    if (onEvent) emit(onEvent, failures.length > failedBefore ? 'failed' : 'disposed', node, began);
  }
}

function takeLast(owned: Owned[], test: (owned: Owned) => boolean): Owned | undefined {
  const place = owned.findLastIndex(test);
  return place < 0 ? undefined : owned.splice(place, 1)[0];
}

/** Disposes what was built for a caller who will not get it. The container waits for this, and reports its failures. */
export function abandon(builder: Builder, scope: Scope, error: unknown): void {
  if (!scope.owned && !scope.pending) return;
  const { runtime } = scope.kind;
  const work = disposeOwned(scope, { failed: true, error }, (failures) => runtime.failures.push(...failures));
  enlistWork(builder, runtime.scope, work);
}
