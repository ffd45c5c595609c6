import type { Container } from '../container/types/container.ts';
import { checkArguments, checkOptions, FUNCTION, NAME } from '../definitions/fields.ts';
import { UNNAMED } from '../definitions/recipe.ts';
import { close, type Outcome, suppressing } from '../runtime/dispose.ts';
import { openScope } from '../runtime/inputs.ts';
import type { Fields } from '../values/plain.ts';
import { scopeOf, toHandle } from './handle.ts';

/**
 * Opens a scope, which shares the container's singletons and builds its own scoped services. `inputs` are the
 * values of the `asInput` definitions for its name. Its cost does not grow with the number of definitions.
 *
 * @example
 * await using scope = createScope(app, { user });
 */
export function createScope(
  container: Container,
  inputs: object = {},
  options?: { readonly name?: string },
): Container {
  if (options !== undefined) checkOptions('createScope', options, { name: NAME });
  return toHandle(openScope(scopeOf(container), inputs as Fields, options?.name ?? UNNAMED));
}

/**
 * Opens a scope, awaits `fn`, and always disposes the scope. If `fn` throws, disposers are told that it failed,
 * and its error is the one thrown.
 */
export async function withScope(
  container: Container,
  inputs: object,
  fn: (scope: Container) => unknown,
): Promise<unknown> {
  if (typeof fn !== 'function') checkArguments('withScope', { fn }, { fn: FUNCTION });
  const scope = openScope(scopeOf(container), inputs as Fields, UNNAMED);
  let result: unknown;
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
 * disposed with their container.
 */
export function dispose(container: Container, outcome?: Outcome): Promise<void> {
  return close(scopeOf(container), outcome);
}
