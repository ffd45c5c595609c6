// Takes back what a failed start has built.
import type { Failure } from '../errors/disposal.ts';
import { explore } from '../plan/graph/walk.ts';
import type { Owned, Runtime, Starting } from './base/state.ts';
import { disposeHolders } from './disposal/close.ts';
import { disposeOwned } from './disposal/run-disposers.ts';
import { usesIn } from './scopes/order.ts';
import { letGo } from './scopes/scope.ts';
import { vacate } from './scopes/slots.ts';
import { buildsInFlight, whenIdle } from './waiting/in-flight.ts';

/** Disposes and forgets it, but for what builds in flight still need. */
export async function rollBack(runtime: Runtime, starting: Starting, error: unknown): Promise<Failure[]> {
  const { scope } = runtime;
  const { built, earlier } = starting;
  const outcome = { failed: true, error };
  const neededNow = () => explore(buildsInFlight(scope).values(), usesIn(scope));
  let needed = neededNow();
  const goes = (owned: Owned): boolean => !earlier.has(owned) && !needed.has(owned.node);
  const withHolders = scope.owned?.filter(goes) ?? [];
  const failures = runtime.isInjected ? await disposeHolders(scope, outcome, goes) : [];
  needed = neededNow();

  // The slots are emptied first, so that nobody is handed a singleton while it is being disposed.
  starting.leaving = new Map();
  for (const builder of built.splice(0)) {
    if (needed.has(builder.node)) built.push(builder);
    else {
      starting.leaving.set(builder, builder.instance);
      vacate(builder, builder.page);
    }
  }
  // A factory may return the same object when it is tried again, and must then own it again.
  letGo(
    scope,
    [...withHolders, ...(scope.owned ?? [])].filter(goes).map(({ instance }) => instance),
  );
  await disposeOwned(scope, outcome, (rest) => failures.push(...rest), goes);
  starting.leaving = undefined;
  return failures;
}

/** Takes back the rest as the builds in flight end. If there is none, `end` is called at once. */
export async function finishRollingBack(
  runtime: Runtime,
  starting: Starting,
  error: unknown,
  end: () => void,
): Promise<void> {
  const { scope } = runtime;
  while (
    scope.pending ||
    starting.built.length > 0 ||
    scope.owned?.some((each) => !starting.earlier.has(each))
  ) {
    await whenIdle(scope);
    runtime.failures.push(...(await rollBack(runtime, starting, error)));
  }
  end();
}
