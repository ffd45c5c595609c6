// The public functions that open and dispose scopes.

import { BOOLEAN, checkArguments, checkOptions, FUNCTION, NAME, SIGNAL } from '../definitions/fields.ts';
import { UNNAMED } from '../definitions/recipe.ts';
import type { Outcome } from '../definitions/types.ts';
import { suppressing } from '../errors/disposal.ts';
import { close, closeWithin } from '../runtime/disposal/close.ts';
import { openScope } from '../runtime/scopes/inputs.ts';
import type { Container } from '../types/container.ts';
import type { NeedsNoInputs, NoInputs, ScopeInputs } from '../types/inputs.ts';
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
 * Opens a scope, awaits `fn`, and always disposes the scope. If `fn` throws, disposers are told that it failed,
 * and its error is the one thrown.
 */
export async function withScope<Provided, Wiring, Given, Result, Keys extends PropertyKey = never>(
  container: Container<Provided, Wiring, Given>,
  inputs: ScopeInputs<Container<Provided, Wiring, Given>, undefined, Keys>,
  fn: (scope: Container<Provided, Wiring, Given | Keys>) => Result,
): Promise<Awaited<Result>> {
  if (typeof fn !== 'function') checkArguments('withScope', { fn }, { fn: FUNCTION });
  const scope = openScope(scopeOf(container), inputs as Fields, UNNAMED);
  let result: Awaited<Result>;
  try {
    result = await fn(toHandle(scope));
  } catch (error) {
    throw await close(scope, { failed: true, error }).then(
      () => error,
      (suppressed) => suppressing(error, suppressed),
    );
  }
  await close(scope);
  return result;
}

/**
 * Disposes what a container or a scope owns, dependants first, after waiting for builds in flight. It goes on past
 * failures and then rejects with one `AggregateError`. Repeated calls share the result. Open scopes are not
 * disposed with their container. If `signal` fires first, it rejects with `LIMIT`, naming the disposer that is still
 * running, and the disposal goes on.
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
