// Gives `start` a deadline, and describes the builds that a slow start is waiting for.
import { failure, type TenonError } from '../errors/error.ts';
import { quoteAll } from '../errors/words.ts';
import { usedBy } from '../plan/graph/node.ts';
import type { Node } from '../plan/graph/state.ts';
import { explore } from '../plan/graph/walk.ts';
import type { Runtime } from '../runtime/base/state.ts';
import { startRuntime } from '../runtime/start.ts';
import { buildsInFlight } from '../runtime/waiting/in-flight.ts';
import { after } from '../values/timer.ts';

export async function startWithin(
  runtime: Runtime,
  ms: number,
  signal: AbortSignal | undefined,
): Promise<void> {
  const stop = new AbortController();
  const passOn = (): void => stop.abort(signal?.reason);
  if (signal?.aborted) passOn();
  signal?.addEventListener('abort', passOn);
  // The timer keeps the process alive. Otherwise, a factory whose promise never settles would let it exit silently.
  const stopTimer = after(ms, () => stop.abort(startOverdue(runtime, ms)), true);
  try {
    await startRuntime(runtime, stop.signal);
  } finally {
    stopTimer();
    signal?.removeEventListener('abort', passOn);
  }
}

const MOST_BUILDS_NAMED = 10;

/**
 * The running builds. A `slow` one waits only for its own factory or `init`; a `waiting` one waits for another build.
 */
function buildsOf({ scope }: Runtime): { slow: Node[]; waiting: Node[] } {
  const builds = new Set([...buildsInFlight(scope).values()].reverse());
  const waitsForAnother = (node: Node): boolean => {
    // A handler waits for the singletons behind its work, and any other build for its dependencies.
    const awaited =
      node.recipe.tag === 'handler' ? [...explore([node], usedBy).keys()] : [...node.deps, ...node.branches];
    return awaited.some((each) => each !== node && builds.has(each));
  };
  const slow = [...builds].filter((node) => !waitsForAnother(node));
  return { slow, waiting: [...builds].filter((node) => !slow.some(({ key }) => key === node.key)) };
}

function quoteSome(nodes: readonly Node[]): string {
  const more = nodes.length - MOST_BUILDS_NAMED;
  return quoteAll(nodes.slice(0, MOST_BUILDS_NAMED)) + (more > 0 ? ` and ${more} more` : '');
}

export function describeWait(runtime: Runtime): string {
  const { slow, waiting } = buildsOf(runtime);
  if (slow.length === 0) return 'It waits for the clean-up of an earlier start.';
  return `Still being built: ${quoteSome(slow)}.${waiting.length > 0 ? ` Waiting for that: ${quoteSome(waiting)}.` : ''}`;
}

export function startOverdue(runtime: Runtime, ms: number): TenonError {
  const path = buildsOf(runtime)
    .slow.slice(0, 1)
    .map(({ key }) => key);
  return failure('LIMIT', path, `The start took more than ${ms} ms.`, describeWait(runtime));
}
