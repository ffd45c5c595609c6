import { type Entry, flatten } from '../container/entry.ts';
import { TenonError } from '../errors/error.ts';
import { isKnown, passNeeds } from '../plan/constants.ts';
import type { Node } from '../plan/node.ts';
import { nodeOf } from '../plan/plan.ts';
import { allNodes, problemsIn } from '../plan/prepare.ts';
import { explore } from '../plan/walk.ts';
import { blame } from './build.ts';
import { forget } from './cache.ts';
import { aggregate, edgesIn, type Failure, suppressing, unwind } from './dispose.ts';
import type { Root, Starting } from './root.ts';
import { assertOpen, type Owned, whenIdle } from './scope.ts';
import { unitOf } from './unit.ts';

/** Calls that overlap share one attempt. A call after a failure waits until that has been cleaned up. */
export async function startRoot(root: Root, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  while (root.starting?.failed) await until(root.starting.over, signal);
  assertOpen(root.scope);
  if (root.starting) return until(root.starting.result, signal);

  const nodes = allNodes(root.plan);
  const problems = problemsIn(nodes);
  if (problems.length > 0) throw new TenonError(problems);

  const earlier = new Set(root.scope.owned);
  const starting = { built: [], failed: false } as unknown as Starting;
  let settle: (cleanUp?: Promise<unknown>) => void;
  starting.over = new Promise((resolve) => {
    settle = resolve;
  }).then(() => {
    root.starting = undefined;
  });
  root.starting = starting;
  starting.result = until(buildAll(root, starting, nodes), signal).then(
    () => {
      root.starting = undefined;
      settle();
    },
    async (error) => {
      starting.failed = true;
      // An abort does not wait for a build that may never end. What that build needs is disposed after it.
      await until(whenIdle(root.scope), signal).catch(() => {});
      const needed = explore(root.scope.inFlight?.values() ?? [], edgesIn(root.scope));
      const failures = await rollBack(root, starting, earlier, error, needed);
      settle(rollBack(root, starting, earlier, error).then((late) => root.failures.push(...late)));
      throw failures.length > 0 ? suppressing(error, aggregate(failures)) : error;
    },
  );
  return starting.result;
}

async function buildAll(root: Root, starting: Starting, nodes: readonly Node[]): Promise<void> {
  const eager = eagerNodes(root, nodes);
  // The live object cannot wait for an async service, so those who get it are built when the rest are ready.
  for (const dynamic of [false, true]) {
    if (starting.failed) return;
    const wave = eager.filter((node) => node.dynamic === dynamic);
    await Promise.all(wave.flatMap((node) => unitOf(root, node).supply(root.scope, [], 0) ?? []));
    assertOpen(root.scope);
  }
  for (const node of nodes) if (node.contracts && node.lifetime !== 'singleton') checkSharedNeeds(root, node);
}

function eagerNodes({ plan }: Root, nodes: readonly Node[]): Node[] {
  // An item of a choice, written in place or referred to, is built only if it is chosen.
  const branches = nodes.flatMap((node) => node.branches);
  const referred = branches.flatMap(({ recipe, deps, args }) =>
    recipe.tag === 'alias' && args[0]?.kind === 'dependency' ? deps : [],
  );
  const optional = new Set([...branches, ...referred.filter(({ recipe }) => !recipe.eager)]);
  const isEager = (entry: Entry): boolean =>
    entry.recipe.eager !== false && !optional.has(nodeOf(plan, entry));
  return flatten(plan.table.entries.values(), isEager)
    .map((entry) => nodeOf(plan, entry))
    .filter((node) => node.lifetime === 'singleton');
}

/** A scoped service's need on a singleton is checked now, not by the first request. */
function checkSharedNeeds(root: Root, node: Node): void {
  const isReady = (each: Node): number => unitOf(root, each).page.ready & unitOf(root, each).bit;
  const contracts = node.contracts as NonNullable<Node['contracts']>;
  const names = [...contracts.args]
    .filter(([, argument]) => isKnown(node, argument, isReady))
    .map(([name]) => name);
  const values = node.deps.map((each) => unitOf(root, each).page.values[unitOf(root, each).slot]);
  try {
    passNeeds(contracts, names, values);
  } catch (error) {
    throw blame(node, error);
  }
}

/** Disposes and forgets what this start built, but for what is `needed` by a build in flight. */
async function rollBack(
  root: Root,
  { built }: Starting,
  earlier: ReadonlySet<Owned>,
  error: unknown,
  needed?: ReadonlyMap<Node, unknown>,
): Promise<Failure[]> {
  const spare = (owned: Owned): boolean => {
    const stays = earlier.has(owned) || needed?.has(owned.node) === true;
    if (!stays) root.held.delete(owned.instance);
    return stays;
  };
  const failures = await unwind(root.scope, { failed: true, error }, spare, !needed);
  for (const unit of built.splice(0)) needed?.has(unit.node) ? built.push(unit) : forget(unit);
  return failures;
}

function until<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
