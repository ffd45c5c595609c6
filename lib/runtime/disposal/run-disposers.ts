// Runs the disposers of what a scope owns.
import { identity } from '../../definitions/records/recipe.ts';
import type { Outcome } from '../../definitions/records/types.ts';
import type { Failure } from '../../errors/disposal.ts';
import { ignore } from '../../values/deferred.ts';
import { emit, failedTo, now, WAS_DISPOSED } from '../base/events.ts';
import type { Builder, Commits, Owned, Runtime, Scope } from '../base/state.ts';
import { commitScope } from '../commit/commit.ts';
import { isCommitDue, outcomeOf } from '../commit/outcomes.ts';
import { vetoIfFailed } from '../commit/veto.ts';
import { isHarmless, runDisposer } from '../resources/disposers.ts';
import { sortByUse } from '../scopes/order.ts';
import { isRoot } from '../scopes/scope.ts';
import { enlistWork, whenIdle } from '../waiting/in-flight.ts';

export const DONE = /* @__PURE__ */ Promise.resolve();

/**
 * Disposes the instances that `scope` owns, dependants first, and goes on past failures. Without `only`, it
 * first waits for builds in flight, and commits. `end` is called in the same tick in which the last instance
 * is gone.
 */
export async function disposeOwned<Result>(
  scope: Scope,
  outcome: Outcome,
  end: (failures: Failure[], scope: Scope, commitError?: unknown) => Result,
  only?: (owned: Owned) => boolean,
): Promise<Result> {
  const failures: Failure[] = [];
  let commitError: unknown;
  // No disposer runs inside the call that asked for it, which may be a constructor's.
  await DONE;
  for (let isFirst = true; ; isFirst = false) {
    if (!only && scope.pending) await whenIdle(scope);
    // Inside the loop, since a disposer may be the first to build a service with a commit step.
    while (!only && scope.commits && (scope.commits.running > 0 || isCommitDue(scope.commits, outcome))) {
      commitError = (await finishCommit(scope, scope.commits)) ?? commitError;
    }
    // Again, since a build in flight or a disposer may have been the first to use a transaction.
    vetoIfFailed(scope, outcome);
    const { owned = [], lateReads } = scope;
    if (isFirst && lateReads) sortByUse(scope, owned);
    const next = only ? takeLast(owned, only) : owned.pop();
    if (!next) return end(failures, scope, commitError);

    const { node } = next;
    if (!only && node.lifetime !== 'transient') lateReads?.gone.add(node);
    const { onEvent } = node.plan.table.options;
    const began = onEvent ? now() : 0;
    let news = WAS_DISPOSED;
    scope.disposing = node;
    try {
      const result = runDisposer(next, outcomeOf(scope.commits, outcome, next), scope);
      if (result) await (isRoot(scope) ? passable(scope.kind.runtime, result) : result);
    } catch (error) {
      if (!isHarmless(next, error)) {
        failures.push({ key: node.key, error });
        news = failedTo('dispose', error);
      }
    }
    scope.disposing = undefined;
    if (onEvent) emit(onEvent, news, node, scope, began);
  }
}

/** Disposes the instances that pass `test`, while the scope stays open. */
export const disposeSome = (
  scope: Scope,
  outcome: Outcome,
  test: (owned: Owned) => boolean,
): Promise<Failure[]> => disposeOwned(scope, outcome, (failures) => failures, test);

/**
 * Gives the error of a commit that the disposal itself began. If `commit` began it, its caller already has the
 * error.
 */
async function finishCommit(scope: Scope, { running, result }: Commits): Promise<unknown> {
  const error = await (running > 0 ? result?.catch(ignore) : commitScope(scope, true).catch(identity));
  await whenIdle(scope);
  return error;
}

const passable = (runtime: Runtime, disposal: unknown): Promise<unknown> =>
  new Promise((resolve, reject) => {
    runtime.passOver = () => resolve(undefined);
    Promise.resolve(disposal).then(resolve, reject);
  });

function takeLast(owned: Owned[], test: (owned: Owned) => boolean): Owned | undefined {
  const place = owned.findLastIndex(test);
  return place < 0 ? undefined : owned.splice(place, 1)[0];
}

/**
 * Disposes the instances that were built for a caller who will never get the result. The container's disposal
 * waits for this, and reports its failures.
 */
export function abandon(builder: Builder, scope: Scope, error: unknown): void {
  if (!scope.owned && !scope.pending) return;
  const { runtime } = scope.kind;
  const work = disposeOwned(scope, { failed: true, error }, (failures) => runtime.failures.push(...failures));
  enlistWork(builder, runtime.scope, work);
}
