// Runs one piece of work in a scope of its own, for `withScope` and for handlers.
import { suppressing } from '../errors/disposal.ts';
import type { Scope } from './base/state.ts';
import { close } from './disposal/close.ts';

/**
 * Awaits `work` in the scope that `open` gives, commits unless it threw, and always disposes the scope.
 * `onceStored` takes the failure of a disposer after a commit, which is otherwise thrown.
 */
export async function workIn<Result>(
  open: () => Scope,
  work: (scope: Scope) => Result,
  onceStored?: (error: unknown) => void,
): Promise<Awaited<Result>> {
  const scope = open();
  let result: Awaited<Result>;
  try {
    result = await work(scope);
    // The work may have called `commit` itself, and caught the error.
    if (scope.commits?.running) await scope.commits.result;
    if (scope.commits?.failure) throw scope.commits.failure;
  } catch (error) {
    throw await close(scope, { failed: true, error }).then(
      () => error,
      (suppressed) => suppressing(error, suppressed),
    );
  }
  try {
    await close(scope);
  } catch (error) {
    if (!onceStored || scope.commits?.failure || !scope.commits?.done.length) throw error;
    onceStored(error);
  }
  return result;
}
