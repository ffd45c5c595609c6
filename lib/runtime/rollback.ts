// Disposes the services that a failed start has built.
import type { Failure } from '../errors/disposal.ts';
import type { Node } from '../plan/graph/state.ts';
import { explore } from '../plan/graph/walk.ts';
import type { Owned, Runtime, Starting } from './base/state.ts';
import { disposeSome } from './disposal/run-disposers.ts';
import { nextHolders, usesIn } from './scopes/order.ts';
import { letGo } from './scopes/scope.ts';
import { vacate } from './scopes/slots.ts';
import { buildsInFlight, whenIdle } from './waiting/in-flight.ts';

/** Disposes the services that this start built, except those that a running build needs. */
export async function rollBack(runtime: Runtime, starting: Starting, error: unknown): Promise<Failure[]> {
  const { scope } = runtime;
  const failures: Failure[] = [];
  const neededByBuilds = () => explore(buildsInFlight(scope).values(), usesIn(scope));
  async function takeBack(goes: (node: Node) => boolean): Promise<void> {
    const test = (each: Owned): boolean => !starting.earlier.has(each) && goes(each.node);
    // A factory may return the same object when it is tried again, and must then own it again.
    letGo(
      scope,
      (scope.owned ?? []).filter(test).map(({ instance }) => instance),
    );
    failures.push(...(await disposeSome(scope, { failed: true, error }, test)));
  }

  // A server or a worker goes first, while its work in flight can still resolve singletons.
  // The turns are worked out anew each time, since a worker's build may end while another is being disposed.
  while (runtime.isInjected) {
    const needed = neededByBuilds();
    const built = (scope.owned ?? []).filter((each) => !starting.earlier.has(each)).map(({ node }) => node);
    const holders = nextHolders(
      scope,
      built.filter((node) => !needed.has(node)),
    );
    if (!holders) break;
    await takeBack((node) => holders.has(node));
  }
  const needed = neededByBuilds();
  emptySlots(starting, (node) => !needed.has(node));
  await takeBack((node) => !needed.has(node));
  starting.leaving = undefined;
  return failures;
}

/** Comes before the disposers, so that nobody is handed a singleton while it is being disposed. */
function emptySlots(starting: Starting, goes: (node: Node) => boolean): void {
  starting.leaving = new Map();
  for (const builder of starting.built.splice(0)) {
    if (!goes(builder.node)) starting.built.push(builder);
    else {
      starting.leaving.set(builder, builder.instance);
      vacate(builder, builder.page);
    }
  }
}

/**
 * If `repo` is still being built and uses `db`, this disposes both once that build has ended. With no such
 * build, `end` is called at once.
 */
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
