// Runs one piece of work in a scope of its own, for `withScope` and for handlers.
import { suppressing } from '../errors/disposal.ts';
import type { Scope } from './base/state.ts';
import { close } from './disposal/close.ts';

/** Awaits `work` in the scope that `open` gives, commits unless it threw, and always disposes the scope. */
export async function workIn<Result>(
  open: () => Scope,
  work: (scope: Scope) => Result,
): Promise<Awaited<Result>> {
  const scope = open();
  try {
    const result = await work(scope);
    // The work may have called `commit` itself, and caught the error.
    if (scope.commits?.running) await scope.commits.result;
    if (scope.commits?.failure) throw scope.commits.failure;
    await close(scope);
    return result;
  } catch (error) {
    throw await close(scope, { failed: true, error }).then(
      () => error,
      (suppressed) => (suppressed === error ? error : suppressing(error, suppressed)),
    );
  }
}
