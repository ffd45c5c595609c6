// The public functions that give services.

import type { Definition } from '../definitions/records/types.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { checkArguments, checkOptions } from '../options/check.ts';
import { DURATION, FUNCTION, SIGNAL } from '../options/rules.ts';
import { isDefined } from '../plan/check/prepare.ts';
import type { Builder, Scope } from '../runtime/base/state.ts';
import { liveObject } from '../runtime/engine/live.ts';
import { builderForCallback, builderForKey, builderForTarget, getLater, getNow } from '../runtime/resolve.ts';
import { startRuntime } from '../runtime/start.ts';
import type { InstanceOf, ResultOf } from '../types/model/products.ts';
import type { Container, ServiceMap } from '../types/public/container.ts';
import type { AnyClass } from '../types/public/tools.ts';
import type { AnyKey, Resolving } from '../types/results/keys.ts';
import { isClass } from '../values/classes.ts';
import { planOf, runtimeOf, scopeOf } from './handle.ts';
import { startWithin } from './slow-start.ts';

/**
 * Gives a service, building it and its dependencies if need be. `key` is a name, a dotted path, a symbol, or a class
 * that exactly one definition builds. Everything it reaches is checked before the first constructor runs.
 * An async service that is not ready is `ASYNC`: call `start` first, or use `resolveAsync`.
 */
export function resolve<Provided, K extends AnyKey>(
  container: Container<Provided>,
  key: Resolving<Provided, K>['key'],
): Resolving<Provided, K>['service'] {
  const scope = scopeOf(container);
  return getNow(scope, builderForKey(scope, key)) as never;
}

/** Like `resolve`, but awaits async services, independent ones in parallel. Concurrent calls share one attempt. */
export function resolveAsync<Provided, K extends AnyKey>(
  container: Container<Provided>,
  key: Resolving<Provided, K>['key'],
): Promise<Resolving<Provided, K>['service']> {
  return promised(container, key, builderForKey);
}

/** Whether `resolve` would find `key`. Builds nothing. */
export function has(container: Container, key: AnyKey): boolean {
  return isDefined(planOf(container), key);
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
  if (isClass(fn))
    throw failure('DEFINITION', [], `invoke cannot call the class ${quote(fn.name)}.`, 'Use build.');
  return fn(getNow(scope, builderForCallback(scope, fn)) as never, ...extra);
}

/**
 * An object that resolves a service when its name is read, as `resolve` would.
 *
 * @example
 * const { orders, mailer } = servicesOf(scope);
 */
export function servicesOf<Provided>(container: Container<Provided>): Readonly<ServiceMap<Provided>> {
  const scope = scopeOf(container);
  const { plan } = scope.kind.runtime;
  const services = liveObject(
    Object.preventExtensions({}),
    (name) => isDefined(plan, name),
    (name) => getNow(scope, builderForKey(scope, name)),
  );
  return services as never;
}

// The function type is listed so that a function with no annotation gets the types of its services.
type Buildable<Provided> =
  AnyClass | CallableFunction | ((services: ServiceMap<Provided>) => unknown) | Definition;

type BuiltFrom<Target> = Target extends AnyClass
  ? InstanceOf<Target>
  : Target extends Definition<infer Service>
    ? Service
    : ResultOf<Target>;

/**
 * Builds a class, a function or a definition that is not registered, with the services that it names, as a transient.
 *
 * @example
 * const controller = build(scope, OrdersController);
 */
export function build<Provided, Target extends Buildable<Provided>>(
  container: Container<Provided>,
  target: Target,
): BuiltFrom<Target> {
  const scope = scopeOf(container);
  return getNow(scope, builderForTarget(scope, target)) as never;
}

/** Like `build`, but awaits async services, and the target itself if it is async. */
export function buildAsync<Provided, Target extends Buildable<Provided>>(
  container: Container<Provided>,
  target: Target,
): Promise<BuiltFrom<Target>> {
  return promised(container, target, builderForTarget);
}

/**
 * Checks the whole container, then builds every eager singleton, independent ones in parallel. Resolves to `container`.
 * On a failure or an abort, `start` disposes the services that it built, rejects, and can be called again. After
 * `timeoutMs` it does the same, with a `LIMIT` error that names the services still being built.
 */
export async function start<Started extends Container>(
  container: Started,
  options?: { readonly signal?: AbortSignal | undefined; readonly timeoutMs?: number | undefined },
): Promise<Started> {
  checkOptions('start', options, { signal: SIGNAL, timeoutMs: DURATION });
  const runtime = runtimeOf(container);
  const { signal, timeoutMs } = options ?? {};
  await (timeoutMs === undefined ? startRuntime(runtime, signal) : startWithin(runtime, timeoutMs, signal));
  return container;
}

/** Turns a throw into a rejection. An async function would do the same, but cost each request one more promise. */
function promised<Wanted, Result>(
  container: unknown,
  wanted: Wanted,
  builderFor: (scope: Scope, wanted: Wanted) => Builder,
): Promise<Result> {
  try {
    const scope = scopeOf(container);
    return getLater(scope, builderFor(scope, wanted)) as Promise<Result>;
  } catch (error) {
    return Promise.reject(error);
  }
}
