// Disposes a scope or a container.
import { flatten } from '../../container/entry.ts';
import type { Outcome } from '../../definitions/records/types.ts';
import { aggregate, type Failure, suppressing } from '../../errors/disposal.ts';
import { prepare } from '../../plan/check/prepare.ts';
import { hasCommits, nodeOf } from '../../plan/graph/plan.ts';
import { enterPhase } from '../base/phases.ts';
import type { Owned, Runtime, Scope } from '../base/state.ts';
import { SUCCESS } from '../commit/outcomes.ts';
import { vetoIfFailed } from '../commit/veto.ts';
import { nextHolders } from '../scopes/order.ts';
import { buildsInFlight } from '../waiting/in-flight.ts';
import { whenSettled } from '../waiting/pending.ts';
import { until } from '../waiting/signals.ts';
import { overdue } from './overdue.ts';
import { DONE, disposeOwned, disposeSome } from './run-disposers.ts';

export function close(scope: Scope, outcome = SUCCESS): Promise<void> {
  if (scope.disposal !== undefined) return scope.disposal;
  vetoIfFailed(scope, outcome);
  const { runtime } = scope.kind;
  if (scope !== runtime.scope) scope.disposal = closeScope(scope, outcome);
  else {
    scope.disposal = closeContainer(runtime, outcome);
    runtime.host?.(outcome, 'The application was disposed with a failure.');
    enterPhase(runtime, 'disposing');
  }
  return scope.disposal;
}

/**
 * Like `close`, but rejects when `signal` fires, with the names of what it is still waiting for. A commit that
 * hangs is then given up, so that the disposers can release what it holds.
 */
export const closeWithin = (
  scope: Scope,
  outcome: Outcome | undefined,
  signal: AbortSignal,
): Promise<void> => {
  const disposal = close(scope, outcome);
  if (disposal === DONE) return disposal;
  return until(disposal, signal, () => {
    scope.commits?.step?.giveUp();
    return overdue(scope, signal.reason);
  });
};

function closeScope(scope: Scope, outcome: Outcome): Promise<void> {
  if (scope.owned === undefined && scope.pending === undefined && scope.commits === undefined) {
    release(scope);
    return DONE;
  }
  scope.state = 'closing';
  return disposeOwned(scope, outcome, finishClosing);
}

async function closeContainer(runtime: Runtime, outcome: Outcome): Promise<void> {
  const { scope } = runtime;
  if (!runtime.isInjected) scope.state = 'closing';
  await runtime.starting?.over;
  // The child of a scope must commit before any disposer runs.
  const mayCommit = scope.kind.name !== undefined && hasCommits(runtime.plan);
  const first = runtime.isInjected && !mayCommit ? await disposeHolders(runtime, outcome) : [];
  scope.state = 'closing';
  scope.owned = [...valuesToDispose(runtime), ...(scope.owned ?? [])];
  await disposeOwned(scope, outcome, (rest, _, commitError) => {
    enterPhase(runtime, 'stopped');
    finishClosing([...runtime.failures, ...first, ...rest], scope, commitError);
  });
}

function finishClosing(failures: readonly Failure[], scope: Scope, commitError?: unknown): void {
  release(scope);
  if (commitError) throw failures.length > 0 ? suppressing(commitError, aggregate(failures)) : commitError;
  if (failures.length > 0) throw aggregate(failures);
}

function release(scope: Scope): void {
  scope.state = 'closed';
  scope.page = undefined;
}

/**
 * A server or a worker goes first, while the container still resolves, so that its work in flight can finish.
 * A holder that is being built is waited for, and another may be built while one is being disposed.
 */
async function disposeHolders({ scope }: Runtime, outcome: Outcome): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (;;) {
    const builds = buildsInFlight(scope);
    const nodes = [...builds.values(), ...(scope.owned ?? []).map(({ node }) => node)];
    const holders = nextHolders(scope, nodes);
    if (!holders) return failures;
    const [building] = [...builds].find(([, node]) => holders.has(node)) ?? [];
    if (building) await whenSettled(building);
    else failures.push(...(await disposeSome(scope, outcome, ({ node }) => holders.has(node))));
  }
}

/** The values that ask to be disposed. They were there before anything was built, so they go last. */
function valuesToDispose({ plan }: Runtime): Owned[] {
  const byValue = new Map<unknown, Owned>();
  for (const entry of flatten(plan.table.entries.values())) {
    const node = entry.recipe.tag === 'value' && entry.recipe.dispose && prepare(nodeOf(plan, entry));
    if (!node || node.plan !== plan) continue;
    const instance = node.constant?.value;
    if (!byValue.has(instance)) byValue.set(instance, { node, instance });
  }
  return [...byValue.values()];
}
