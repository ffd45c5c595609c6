import type { Container, ServiceMap } from '../container/types/container.ts';
import type { AnyKey, Resolvable, Resolved } from '../container/types/keys.ts';
import { checkArguments, checkOptions, FUNCTION, SIGNAL } from '../definitions/fields.ts';
import { isDefined } from '../plan/prepare.ts';
import { emptyBox } from '../runtime/box.ts';
import { admit, admitCallback, obtain, request } from '../runtime/obtain.ts';
import { startRoot } from '../runtime/start.ts';
import { rootOf, scopeOf } from './handle.ts';

/**
 * Gives a service, building it and its dependencies if need be. `key` is a name, a dotted path, a symbol, or a class
 * that exactly one definition builds. Everything it reaches is checked before the first constructor runs.
 * An async service that is not ready is `ASYNC`: call `start` first, or use `resolveAsync`.
 */
export function resolve<Provided, K extends AnyKey>(
  container: Container<Provided>,
  key: Resolvable<Provided, K>,
): Resolved<Provided, K> {
  const scope = scopeOf(container);
  return obtain(scope, admit(scope, key)) as never;
}

/** Like `resolve`, but awaits async services, independent ones in parallel. Concurrent calls share one attempt. */
export async function resolveAsync<Provided, K extends AnyKey>(
  container: Container<Provided>,
  key: Resolvable<Provided, K>,
): Promise<Resolved<Provided, K>> {
  const scope = scopeOf(container);
  const box = emptyBox();
  const attempt = request(scope, admit(scope, key), box, true);
  return (attempt ? await attempt : box).value as never;
}

/** Whether `resolve` would find `key`. Builds nothing. */
export function has(container: Container, key: AnyKey): boolean {
  return isDefined(rootOf(container).plan, key);
}

/**
 * Calls `fn` with the services that its first parameter destructures, then `extra`, without registering it.
 *
 * @example
 * invoke(scope, ({ orders }, id: string) => orders.find(id), 'a1');
 */
export function invoke<Provided, Extra extends unknown[], Result>(
  container: Container<Provided>,
  fn: (services: NoInfer<ServiceMap<Provided>>, ...extra: Extra) => Result,
  ...extra: Extra
): Result {
  const scope = scopeOf(container);
  if (typeof fn !== 'function') checkArguments('invoke', { fn }, { fn: FUNCTION });
  return fn(obtain(scope, admitCallback(scope, fn)) as never, ...extra);
}

/**
 * Checks the whole container, then builds every eager singleton, independent ones in parallel. On a failure or an
 * abort it disposes what it built and rejects, and can be called again. Resolves to `container`.
 */
export async function start<Started extends Container>(
  container: Started,
  options?: { readonly signal?: AbortSignal },
): Promise<Started> {
  checkOptions('start', options, { signal: SIGNAL });
  await startRoot(rootOf(container), options?.signal);
  return container;
}
