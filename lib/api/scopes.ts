// The public functions that open, commit and dispose scopes.

import { UNNAMED } from '../definitions/records/recipe.ts';
import type { Outcome } from '../definitions/records/types.ts';
import { failure } from '../errors/error.ts';
import { checkArguments, checkOptions } from '../options/check.ts';
import { BOOLEAN, FUNCTION, NAME, SIGNAL } from '../options/rules.ts';
import { disposed } from '../runtime/base/errors.ts';
import type { Scope } from '../runtime/base/state.ts';
import { commitScope } from '../runtime/commit/commit.ts';
import { close, closeWithin } from '../runtime/disposal/close.ts';
import { hasUnnamedInput, openScope } from '../runtime/scopes/inputs.ts';
import { workIn } from '../runtime/work.ts';
import type { NeedsNoInputs, NoInputs, ScopeInputs, WorkInputs } from '../types/model/inputs.ts';
import type { Container } from '../types/public/container.ts';
import type { Fields } from '../values/plain.ts';
import { scopeOf, toHandle } from './handle.ts';

/**
 * Opens a scope, which shares the container's singletons and builds its own scoped services. `inputs` are the
 * values of the `asInput` definitions for its name. Its cost does not grow with the number of definitions.
 *
 * @example
 * await using scope = createScope(app, { user });
 */
export function createScope<
  Provided,
  Wiring,
  Given,
  Keys extends PropertyKey = never,
  Name extends string | undefined = undefined,
>(
  container: Container<Provided, Wiring, Given>,
  inputs:
    | ScopeInputs<Container<Provided, Wiring, Given>, Name, Keys>
    | NoInputs<Container<Provided, Wiring, Given>, Name>,
  options?: { readonly name?: Name },
): Container<Provided, Wiring, Given | Keys>;
/** Opens an unnamed scope that needs no inputs. */
export function createScope<Provided, Wiring, Given>(
  container: NeedsNoInputs<Container<Provided, Wiring, Given>>,
): Container<Provided, Wiring, Given>;
export function createScope(
  container: unknown,
  inputs: unknown = {},
  options?: { readonly name?: string },
): Container {
  if (options !== undefined) checkOptions('createScope', options, { name: NAME });
  return toHandle(openScope(scopeOf(container), inputs as Fields, options?.name ?? UNNAMED));
}

/**
 * Runs `fn` in a scope with a `name`, then commits and disposes the scope. The scope owns the services whose `scope` is
 * that name, and takes the inputs of that name. If `inputs` has an input of unnamed scopes, the scope takes all the
 * inputs of unnamed scopes too.
 */
export function withScope<
  Provided,
  Wiring,
  Given,
  Result,
  Keys extends PropertyKey = never,
  Name extends string | undefined = undefined,
>(
  container: Container<Provided, Wiring, Given>,
  inputs: WorkInputs<Container<Provided, Wiring, Given>, Name, Keys>,
  fn: (scope: Container<Provided, Wiring, Given | Keys>) => Result,
  options: { readonly name?: Name | undefined } | undefined,
): Promise<Awaited<Result>>;
/**
 * Opens a scope, awaits `fn`, commits, and always disposes the scope. If `fn` throws, nothing commits, disposers are
 * told that it failed, and its error is the one thrown.
 */
export function withScope<Provided, Wiring, Given, Result, Keys extends PropertyKey = never>(
  container: Container<Provided, Wiring, Given>,
  inputs: ScopeInputs<Container<Provided, Wiring, Given>, undefined, Keys>,
  fn: (scope: Container<Provided, Wiring, Given | Keys>) => Result,
): Promise<Awaited<Result>>;
export function withScope(
  container: unknown,
  inputs: unknown,
  fn: (scope: never) => unknown,
  options?: { readonly name?: string | undefined },
): Promise<unknown> {
  return workIn(
    () => {
      if (typeof fn !== 'function') checkArguments('withScope', { fn }, { fn: FUNCTION });
      if (options !== undefined) checkOptions('withScope', options, { name: NAME });
      const parent = scopeOf(container);
      const name = options?.name ?? UNNAMED;
      const takesUnnamed = name !== UNNAMED && hasUnnamedInput(parent, inputs as Fields, name);
      return openScope(parent, inputs as Fields, name, takesUnnamed);
    },
    (scope) => fn(toHandle(scope) as never),
  );
}

/**
 * Commits a scope now, after waiting for builds in flight: runs the commit step of each service that it has built,
 * dependants first. The first failure stops the rest, and is `COMMIT`. Repeated calls share the result.
 *
 * @example
 * await using scope = createScope(app);
 * await resolveAsync(scope, 'orders').then((orders) => orders.place(order));
 * await commit(scope);
 */
export function commit(scope: Container): Promise<void> {
  try {
    return commitScope(committable(scopeOf(scope)), true);
  } catch (error) {
    return Promise.reject(error);
  }
}

function committable(scope: Scope): Scope {
  const { kind, commits, disposal, pending } = scope;
  if (kind.name === undefined) {
    throw failure(
      'NO_SCOPE',
      [],
      'commit needs a scope, not a container.',
      'Pass the scope that did the work.',
    );
  }
  if (disposal && !(commits?.result && commits.waiting.length === 0 && !pending)) throw disposed(scope);
  return scope;
}

/**
 * Waits for running builds, then disposes the services of a container or a scope, dependants first. A scope commits
 * first, unless `outcome` is a failure. Repeated calls share the result. Disposing a container does not dispose its
 * open scopes. After a failure the disposal goes on, and rejects at the end: with `COMMIT` if the commit failed, and
 * otherwise with one `AggregateError`. If `signal` fires first, the promise rejects with `LIMIT` and names the running
 * disposer, while the disposal goes on.
 */
export function dispose(
  container: Container,
  outcome?: Outcome,
  options?: { readonly signal?: AbortSignal | undefined },
): Promise<void> {
  if (outcome !== undefined) checkArguments('dispose', { failed: outcome?.failed }, { failed: BOOLEAN });
  if (options !== undefined) checkOptions('dispose', options, { signal: SIGNAL });
  const scope = scopeOf(container);
  return options?.signal ? closeWithin(scope, outcome, options.signal) : close(scope, outcome);
}
