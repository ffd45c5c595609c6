// Starts an application for `run`, and says how that goes.
import { describeWait, startOverdue } from '../../api/slow-start.ts';
import { quote } from '../../errors/words.ts';
import { allNodes } from '../../plan/check/prepare.ts';
import type { Node, Plan } from '../../plan/graph/state.ts';
import { postorder } from '../../plan/graph/walk.ts';
import { watchPhases } from '../../runtime/base/phases.ts';
import type { Runtime } from '../../runtime/base/state.ts';
import { startRuntime } from '../../runtime/start.ts';
import type { Key } from '../../values/plain.ts';
import { after } from '../../values/timer.ts';
import type { Settings } from './settings.ts';

const REMINDER_MS = 10_000;

interface StartListener {
  /** Hears of a failed build at once: its rollback may never end. */
  failed(error: unknown): void;
  overdue(error: Error): void;
}

export async function startUp(
  runtime: Runtime,
  { startTimeoutMs, info, error }: Settings,
  signal: AbortSignal,
  listener: StartListener,
): Promise<void> {
  const began = performance.now();
  const elapsed = (): number => performance.now() - began;
  const times = info && timeBuilds(runtime.plan);
  const remind = (): void =>
    error(`Still starting after ${Math.round(elapsed() / 1000)} s. ${describeWait(runtime)}`);
  const reminder = setInterval(remind, REMINDER_MS);
  const stopTimer = after(startTimeoutMs, () => listener.overdue(startOverdue(runtime, startTimeoutMs)));
  const stopTimers = (): void => {
    clearInterval(reminder);
    stopTimer();
  };
  signal.addEventListener('abort', stopTimers);
  // Said as the phase changes, and so before any task has written a line.
  const stopWatching = watchPhases(runtime, () => {
    if (times && runtime.phase === 'ready')
      info(`Started in ${Math.round(elapsed())} ms.${describeChain(runtime.plan, times)}`);
  });
  try {
    await startRuntime(runtime, signal, listener.failed);
  } finally {
    stopTimers();
    stopWatching();
    runtime.plan.onStartEvent = undefined;
  }
}

/** Gives a map that fills with the milliseconds that each singleton took. */
function timeBuilds(plan: Plan): Map<Key, number> {
  const times = new Map<Key, number>();
  plan.onStartEvent = (event) => {
    times.set(event.key, event.ms);
    return plan.table.options.onEvent?.(event);
  };
  return times;
}

/** The services that had to wait for each other, and that took the longest together. */
function describeChain(plan: Plan, times: ReadonlyMap<Key, number>): string {
  const timeOf = ({ key, entry }: Node): number | undefined => (entry.inner ? undefined : times.get(key));
  const totals = new Map<Node | undefined, number>([[undefined, -1]]);
  const slowestOf = (nodes: readonly Node[]): Node | undefined =>
    nodes.reduce<Node | undefined>(
      (a, b) => ((totals.get(b) as number) > (totals.get(a) as number) ? b : a),
      undefined,
    );

  const nodes = postorder(allNodes(plan), ({ deps }) => deps);
  for (const node of nodes)
    totals.set(node, (timeOf(node) ?? 0) + Math.max(totals.get(slowestOf(node.deps)) as number, 0));
  const chain: string[] = [];
  for (let node = slowestOf(nodes); node; node = slowestOf(node.deps)) {
    const ms = timeOf(node);
    if (ms !== undefined && node.recipe.tag !== 'task')
      chain.unshift(`${quote(node.key)} (${Math.round(ms)} ms)`);
  }
  return chain.length > 0 ? ` Slowest chain: ${chain.join(' → ')}.` : '';
}
