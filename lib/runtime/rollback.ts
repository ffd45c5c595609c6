import type { Failure } from '../errors/disposal.ts';
import { usedBy } from '../plan/node.ts';
import { explore } from '../plan/walk.ts';
import { forget } from './cache.ts';
import { unwind } from './dispose.ts';
import { edgesIn } from './late.ts';
import type { Root, Starting } from './root.ts';
import { type Owned, whenIdle } from './scope.ts';

/** Disposes and forgets what a failed start built, but for what builds in flight still need. */
export async function rollBack({ scope }: Root, starting: Starting, error: unknown): Promise<Failure[]> {
  const { built, earlier } = starting;
  const needed = explore(scope.inFlight?.values() ?? [], edgesIn(scope.late, usedBy));
  // The slots are emptied first, so that nobody is handed a singleton while it is being disposed.
  starting.leaving = new Map();
  for (const unit of built.splice(0)) {
    if (needed.has(unit.node)) built.push(unit);
    else starting.leaving.set(unit, forget(unit));
  }
  const goes = (owned: Owned): boolean => !earlier.has(owned) && !needed.has(owned.node);
  // A factory may return the same object when it is tried again, and must then own it again.
  for (const owned of scope.owned ?? []) if (goes(owned)) scope.held?.delete(owned.instance);
  const failures = await unwind(scope, { failed: true, error }, goes);
  starting.leaving = undefined;
  return failures;
}

/** Takes back the rest as the builds in flight end. If there is none, `end` is called at once. */
export async function finishRollingBack(
  root: Root,
  starting: Starting,
  error: unknown,
  end: () => void,
): Promise<void> {
  const { scope } = root;
  while (
    scope.inFlight?.size ||
    starting.built.length > 0 ||
    scope.owned?.some((each) => !starting.earlier.has(each))
  ) {
    await whenIdle(scope);
    root.failures.push(...(await rollBack(root, starting, error)));
  }
  end();
}
