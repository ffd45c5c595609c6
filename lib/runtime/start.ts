// Checks a whole container, and builds its eager singletons.
import { aggregate, suppressing } from '../errors/disposal.ts';
import { TenonError } from '../errors/error.ts';
import { allNodes } from '../plan/check/prepare.ts';
import { eagerNodes } from '../plan/derive/eager.ts';
import { isSynonym, opensScopes } from '../plan/graph/node.ts';
import { nodeOf } from '../plan/graph/plan.ts';
import type { Node } from '../plan/graph/state.ts';
import { postorder } from '../plan/graph/walk.ts';
import { passKnownNeeds } from '../plan/link/contracts.ts';
import { problemsAndWarningsIn } from '../plan/unsure/rules.ts';
import { blame, disposed } from './base/errors.ts';
import { enterPhase } from './base/phases.ts';
import type { Pending, Phase, Runtime, Starting } from './base/state.ts';
import { finishRollingBack, rollBack } from './rollback.ts';
import { builderOf, depsOf } from './scopes/builders.ts';
import { containerHolders } from './scopes/order.ts';
import { assertOpen } from './scopes/scope.ts';
import { isReady } from './scopes/slots.ts';
import { whenIdle } from './waiting/in-flight.ts';
import { newCaller, onSettled, WAITING } from './waiting/pending.ts';
import { until } from './waiting/signals.ts';

/**
 * Calls that overlap share one attempt. A call after a failure waits until that has been cleaned up.
 * `onFailure` hears of a failed build before the clean-up, which may never end.
 */
export async function startRuntime(
  runtime: Runtime,
  signal: AbortSignal | undefined,
  onFailure?: (error: unknown) => void,
): Promise<void> {
  const { plan, scope } = runtime;
  signal?.throwIfAborted();
  while (runtime.starting?.failed) await until(runtime.starting.over, signal);
  assertNotDisposed(runtime);
  if (runtime.starting) return until(runtime.starting.result, signal);

  const nodes = allNodes(plan);
  const problems = problemsAndWarningsIn(nodes, plan.table.options.strict);
  if (problems.length > 0) throw new TenonError(problems);

  const starting = { built: [], earlier: new Set(scope.owned), failed: false } as unknown as Starting;
  // A second start of a running container changes no phase. Nor does a start once the disposal has begun.
  const isFirst = runtime.phase === 'new' || runtime.phase === 'stopped';
  const enter = (phase: Phase): unknown => isFirst && !scope.disposal && enterPhase(runtime, phase);
  let end: () => void;
  starting.over = new Promise((resolve) => {
    end = () => {
      runtime.starting = undefined;
      resolve();
      enter(starting.failed ? 'stopped' : 'ready');
    };
  });
  runtime.starting = starting;
  enter('starting');
  starting.result = until(buildAll(runtime, starting, nodes), signal).then(
    () => end(),
    async (error) => {
      starting.failed = true;
      onFailure?.(error);
      enter('disposing');
      // An abort does not wait for a build that may never end.
      await until(whenIdle(scope), signal).catch(() => {});
      const failures = await rollBack(runtime, starting, error);
      finishRollingBack(runtime, starting, error, end);
      throw failures.length > 0 ? suppressing(error, aggregate(failures)) : error;
    },
  );
  return starting.result;
}

/** A container that is stopping its server still resolves, but must not start anything. */
function assertNotDisposed({ scope }: Runtime): void {
  assertOpen(scope);
  if (scope.disposal) throw disposed(scope);
}

async function buildAll(runtime: Runtime, starting: Starting, nodes: readonly Node[]): Promise<void> {
  const eager = eagerNodes(runtime.plan, nodes);
  const hasHolders = nodes.some(opensScopes);
  const holders = containerHolders(runtime.scope, hasHolders ? nodes : []);
  // Holders go last, so that a server takes work only when everything else is ready and checked.
  for (const isHolder of hasHolders ? [false, true] : [false]) {
    // The live object cannot wait for an async service, so the services that get it are built after the others.
    for (const readsLive of [false, true]) {
      await buildTogether(
        runtime,
        eager.filter((node) => holders.has(node) === isHolder && node.reachesLiveObject === readsLive),
      );
      if (starting.failed) return;
      assertNotDisposed(runtime);
    }
    if (nodes.some((node) => node.contracts)) checkSharedNeeds(runtime);
  }
}

/** Rejects at the first failure. */
function buildTogether(runtime: Runtime, nodes: readonly Node[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const caller = newCaller();
    let left = 0;
    for (const node of nodes) {
      if (builderOf(runtime, node).get(runtime.scope, caller) !== WAITING) continue;
      left++;
      onSettled(caller.pending as Pending, ({ state, result }) => {
        if (state === 'failed') reject(result);
        else if (--left === 0) resolve();
      });
    }
    if (left === 0) resolve();
  });
}

/** Checks the needs on singletons now. Otherwise the first request would find the problem. */
function checkSharedNeeds(runtime: Runtime): void {
  const { plan, scope } = runtime;
  const exists = (node: Node): boolean => isReady(builderOf(runtime, node));
  const defined = Array.from(plan.table.entries.values(), (entry) => nodeOf(plan, entry));
  for (const node of postorder(defined, ({ deps }) => deps)) {
    const builder = builderOf(runtime, node);
    if (isSynonym(node) && node.lifetime === 'singleton' && node.deps.every(exists))
      builder.get(scope, newCaller());
    if (!node.contracts || exists(node)) continue;
    try {
      passKnownNeeds(
        node,
        depsOf(builder).map(({ instance }) => instance),
        exists,
      );
    } catch (error) {
      throw blame(node, error);
    }
  }
}
