// The current scope, for code that cannot be handed its dependencies.
import { AsyncLocalStorage } from 'node:async_hooks';
import { failure } from '../errors/error.ts';
import type { Container } from '../types/public/container.ts';
import { assertContainer, checkArguments, FUNCTION } from './shared/core.ts';

// Registered, so that the CommonJS and the ES module build share one storage. The first `runInScope` creates it.
const STORAGE: unique symbol = /* @__PURE__ */ Symbol.for('tenon.context.1');
const shared = globalThis as { [STORAGE]?: AsyncLocalStorage<Container> };

/**
 * Calls `fn`, and makes `scope` the `currentScope()` of all that it starts, across `await`s and timers.
 * It does not dispose the scope.
 *
 * @example
 * const scopes = requestScopes(app, inputs, { around: runInScope });
 */
export function runInScope<Result>(scope: Container, fn: () => Result): Result {
  assertContainer(scope);
  if (typeof fn !== 'function') checkArguments('runInScope', { fn }, { fn: FUNCTION });
  shared[STORAGE] ??= new AsyncLocalStorage();
  return shared[STORAGE].run(scope, fn);
}

/**
 * The scope of the nearest enclosing `runInScope`, or `NO_SCOPE` outside one. The type argument is taken on trust.
 *
 * @example
 * resolve(currentScope<typeof app>(), 'log').info('paid');
 */
export function currentScope<Scope extends Container = Container>(): Scope {
  const scope = shared[STORAGE]?.getStore();
  if (scope) return scope as Scope;
  throw failure(
    'NO_SCOPE',
    [],
    'There is no current scope here.',
    'Call this inside runInScope(scope, fn), or give the adapter the option { around: runInScope }.',
  );
}
