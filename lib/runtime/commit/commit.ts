// Commits a scope: runs the commit steps of its services, dependants first, and stops at the first failure.

import type { Callable } from '../../definitions/records/recipe.ts';
import { problem, TenonError } from '../../errors/error.ts';
import { because, quote, quoteAll } from '../../errors/words.ts';
import { needsFirst } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore } from '../../plan/graph/walk.ts';
import { type Key, NONE } from '../../values/plain.ts';
import { emit, failedTo, now } from '../base/events.ts';
import { callMethod, isAwaited } from '../base/methods.ts';
import type { Commits, Owned, Scope } from '../base/state.ts';
import { runDisposer } from '../resources/disposers.ts';
import { sortByUse, usesIn } from '../scopes/order.ts';
import { whenIdle } from '../waiting/in-flight.ts';
import { commitsOf, retireService } from './committers.ts';
import { SUCCESS } from './outcomes.ts';
import { takeUpload } from './uploads.ts';
import { vetoLenders } from './veto.ts';

/**
 * Commits the services that have been built by now or, if it `waits`, once the builds in flight have ended.
 * A call with nothing new to commit shares the result of the one before.
 */
export function commitScope(scope: Scope, waits: boolean): Promise<void> {
  const commits = commitsOf(scope);
  const { result, waiting, failure } = commits;
  const isBuilding = waits && scope.pending !== undefined;
  if (result && (failure || (waiting.length === 0 && !isBuilding))) return result;
  commits.result = commitAfter(result, scope, commits, isBuilding);
  return commits.result;
}

async function commitAfter(
  earlier: Promise<void> | undefined,
  scope: Scope,
  commits: Commits,
  isBuilding: boolean,
): Promise<void> {
  commits.running++;
  try {
    if (isBuilding) await whenIdle(scope);
    // A service that is built from here on may be in the middle of its work, so it is left for a later commit.
    const batch = commits.waiting.splice(0);
    const owned = scope.owned?.slice() ?? NONE;
    // No commit step runs inside the call that asked for it.
    await earlier;
    assertNoVeto(commits);
    while (batch.length > 0) {
      if (scope.lateReads) sortByUse(scope, batch);
      const next = batch.pop() as Owned;
      await commitOne(scope, commits, next);
      if (commits.waiting.length > 0) batch.push(...takeUsedBy(next.node, scope, commits));
      // An inner scope may have failed during that step.
      if (batch.length > 0) assertNoVeto(commits);
    }
    commits.succeeded = owned;
  } catch (error) {
    commits.failure = error as TenonError;
    vetoLenders(scope, error);
    throw error;
  } finally {
    commits.running--;
  }
}

function assertNoVeto(commits: Commits): void {
  if (!commits.veto) return;
  const { node, who, error } = commits.veto;
  const what = `${quote(node.key)} was not committed, because ${who} failed${because(error)}`;
  throw commitError(commits, node, what, error);
}

/**
 * A commit step may build another service with a commit step, by a lazy or the live object. That one commits
 * next.
 */
function takeUsedBy(node: Node, scope: Scope, { waiting }: Commits): Owned[] {
  const used = explore([node], usesIn(scope, needsFirst));
  const all = waiting.splice(0);
  waiting.push(...all.filter((each) => !used.has(each.node)));
  return all.filter((each) => used.has(each.node));
}

async function commitOne(scope: Scope, commits: Commits, { node, instance }: Owned): Promise<void> {
  const { onEvent } = node.plan.table.options;
  const began = onEvent ? now() : 0;
  retireService(scope, node);
  try {
    for (let upload = takeUpload(scope, node); upload; upload = takeUpload(scope, node)) {
      await awaitStep(commits, node, runDisposer(upload, SUCCESS, scope) as Promise<void>);
    }
    const result = callMethod(node, instance, node.recipe.commit as Key | Callable, NONE);
    if (isAwaited(result, instance)) await awaitStep(commits, node, result);
    commits.done.push(node);
  } catch (error) {
    if (onEvent) emit(onEvent, failedTo('commit', error), node, scope, began);
    throw commitError(commits, node, `Committing ${quote(node.key)} failed${because(error)}`, error);
  } finally {
    commits.step = undefined;
  }
}

/** Waits for a commit step. A caller with a deadline can give the step up, so that the disposers still run. */
const awaitStep = (commits: Commits, node: Node, step: PromiseLike<unknown>): Promise<unknown> =>
  new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error('It did not end in time, so it may or may not be stored.'));
    commits.step = { node, giveUp };
    step.then(resolve, reject);
  });

function commitError({ done }: Commits, { key }: Node, what: string, cause: unknown): TenonError {
  const stored = done.length > 0 ? `Already committed: ${quoteAll(done)}.` : 'Nothing else had committed.';
  return new TenonError(problem('COMMIT', [key], what, stored), { cause });
}
