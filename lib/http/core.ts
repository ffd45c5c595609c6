// The only file of the adapters that knows how a scope works inside.
import { scopeOf, toHandle } from '../api/handle.ts';
import type { Container } from '../container/types/container.ts';
import { type Callable, UNNAMED } from '../definitions/recipe.ts';
import type { Outcome } from '../definitions/types.ts';
import { emptyBox } from '../runtime/box.ts';
import { close } from '../runtime/dispose.ts';
import { openScope } from '../runtime/inputs.ts';
import { admitCallback, request } from '../runtime/obtain.ts';
import type { Scope } from '../runtime/scope.ts';
import type { Fields, Key } from '../values/plain.ts';

export { checkArguments, checkOptions, FUNCTION, RECORD, rule, SIGNAL } from '../definitions/fields.ts';
export type { Outcome, Scope };

export function assertContainer(value: unknown): asserts value is Container {
  scopeOf(value);
}

/** Opens a scope whose inputs are the keys of `given`, each read when it is first needed. */
export const openLazily = (parent: Container, given: Fields, read: (name: Key) => unknown): Scope =>
  openScope(scopeOf(parent), given, UNNAMED, read);

export const containerOf = (scope: Scope): Container => toHandle(scope);

/** Throws what is wrong with the services that `handler` asks for. Builds nothing. */
export function checkHandler(scope: Scope, handler: Callable): void {
  admitCallback(scope, handler);
}

/** Calls `use` with the services that `handler` destructures: at once, unless one of them has to be awaited. */
export function withServices(scope: Scope, handler: Callable, use: (services: never) => unknown): unknown {
  const box = emptyBox();
  const attempt = request(scope, admitCallback(scope, handler), box, true);
  return attempt ? attempt.then(({ value }) => use(value as never)) : use(box.value as never);
}

/** Disposes `scope`. Most scopes own nothing, and for those there is no promise to wait for. */
export function closeScope(scope: Scope, outcome: Outcome | undefined): Promise<void> | undefined {
  const isFirst = !scope.closing;
  const closing = close(scope, outcome);
  return isFirst && scope.closed ? undefined : closing;
}
