import { aggregate, suppressing } from '../errors/disposal.ts';
import { failure, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { eagerNodes, isSynonym } from '../plan/eager.ts';
import type { Node } from '../plan/node.ts';
import { nodeOf } from '../plan/plan.ts';
import { allNodes, problemsIn } from '../plan/prepare.ts';
import { postorder } from '../plan/walk.ts';
import { blame } from './blame.ts';
import { emptyBox } from './box.ts';
import { finishRollingBack, rollBack } from './rollback.ts';
import type { Root, Starting } from './root.ts';
import { assertOpen, whenIdle } from './scope.ts';
import { depsOf, isReady, unitOf } from './unit.ts';

/** Calls that overlap share one attempt. A call after a failure waits until that has been cleaned up. */
export async function startRoot(root: Root, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  while (root.starting?.failed) await until(root.starting.over, signal);
  assertOpen(root.scope);
  if (root.starting) return until(root.starting.result, signal);

  const nodes = allNodes(root.plan);
  const problems = problemsIn(nodes);
  if (problems.length > 0) throw new TenonError(problems);

  const starting = {
    built: [],
    earlier: new Set(root.scope.owned),
    failed: false,
    refusal,
  } as unknown as Starting;
  let end: () => void;
  starting.over = new Promise((resolve) => {
    end = () => {
      root.starting = undefined;
      resolve();
    };
  });
  root.starting = starting;
  starting.result = until(buildAll(root, starting, nodes), signal).then(
    () => end(),
    async (error) => {
      starting.failed = true;
      // An abort does not wait for a build that may never end.
      await until(whenIdle(root.scope), signal).catch(() => {});
      const failures = await rollBack(root, starting, error);
      finishRollingBack(root, starting, error, end);
      throw failures.length > 0 ? suppressing(error, aggregate(failures)) : error;
    },
  );
  return starting.result;
}

const refusal = ({ key }: Node): Error =>
  failure('DISPOSED', [], `${quote(key)} is not available, because start failed and is still cleaning up.`);

async function buildAll(root: Root, starting: Starting, nodes: readonly Node[]): Promise<void> {
  const eager = eagerNodes(root.plan, nodes);
  // The live object cannot wait for an async service, so those who get it are built when the rest are ready.
  for (const dynamic of [false, true]) {
    const wave = eager.filter((node) => node.dynamic === dynamic);
    await Promise.all(wave.flatMap((node) => unitOf(root, node).supply(root.scope, emptyBox()) ?? []));
    if (starting.failed) return;
    assertOpen(root.scope);
  }
  if (nodes.some((node) => node.contracts)) checkSharedNeeds(root);
}

/** A need on a singleton is checked now, not by the first request that builds the service that has it. */
function checkSharedNeeds(root: Root): void {
  const { plan, scope } = root;
  const exists = (node: Node): boolean => isReady(unitOf(root, node));
  const defined = Array.from(plan.table.entries.values(), (entry) => nodeOf(plan, entry));
  for (const node of postorder(defined, ({ deps }) => deps)) {
    const { contracts, deps, lifetime } = node;
    if (isSynonym(node) && lifetime === 'singleton' && deps.every(exists)) {
      unitOf(root, node).supply(scope, emptyBox());
    }
    if (!contracts || exists(node)) continue;
    const values = depsOf(unitOf(root, node)).map(({ instance }) => instance);
    try {
      contracts.passKnown(values, exists);
    } catch (error) {
      throw blame(node, error);
    }
  }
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
