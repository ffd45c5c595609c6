// The only file of the adapters that knows how a scope works inside.
import { scopeOf, toHandle } from '../../api/handle.ts';
import { nearest } from '../../container/absence.ts';
import { type Callable, UNNAMED } from '../../definitions/records/recipe.ts';
import type { Outcome } from '../../definitions/records/types.ts';
import { hasCommits } from '../../plan/graph/plan.ts';
import type { Scope } from '../../runtime/base/state.ts';
import { commitScope } from '../../runtime/commit/commit.ts';
import { commitsOf } from '../../runtime/commit/committers.ts';
import { close } from '../../runtime/disposal/close.ts';
import { builderForCallback, withService } from '../../runtime/resolve.ts';
import { openScope } from '../../runtime/scopes/inputs.ts';
import type { Container } from '../../types/public/container.ts';
import type { Fields, Key } from '../../values/plain.ts';

export { checkArguments, checkOptions } from '../../options/check.ts';
export { BOOLEAN, FUNCTION, NAME, RECORD, rule, SIGNAL } from '../../options/rules.ts';
export type { Outcome, Scope };

export function assertContainer(value: unknown): asserts value is Container {
  scopeOf(value);
}

/** Opens a scope whose inputs are the keys of `given`, each read when it is first needed. */
export const openLazily = (
  parent: Container,
  given: Fields,
  name: string | undefined,
  read: (name: Key) => unknown,
): Scope => openScope(scopeOf(parent), given, name ?? UNNAMED, name !== undefined, read);

export const containerOf = (scope: Scope): Container => toHandle(scope);

export const isStrict = (scope: Scope): boolean => scope.kind.runtime.plan.table.options.strict === true;

export const isNearAService = (scope: Scope, name: Key): boolean =>
  nearest(scope.kind.runtime.plan.table, '', name) !== undefined;

/** Throws if the services that `handler` asks for are wired wrongly. Builds nothing. */
export function checkHandler(scope: Scope, handler: Callable): void {
  builderForCallback(scope, handler);
}

/** Calls `use` with the services that `handler` destructures: at once, unless one of them has to be awaited. */
export function withServices(scope: Scope, handler: Callable, use: (services: never) => unknown): unknown {
  return withService(scope, builderForCallback(scope, handler), use);
}

/** Whether `scope` has built a service with a commit step. */
export const hasCommitter = (scope: Scope | undefined): boolean => scope?.commits !== undefined;

/** Whether the container has any service with a commit step. */
export const mayGetCommitter = (scope: Scope): boolean => hasCommits(scope.kind.runtime.plan);

/** Whether a commit has begun, and has not failed. */
export const hasCommitted = (scope: Scope | undefined): boolean =>
  scope?.commits?.result !== undefined && !scope.commits.failure;

export function onCommitter(scope: Scope, listener: () => void): void {
  scope.onCommitter = listener;
}

/** Commits, and gives up on a commit step after `ms`. With a `failure`, it rejects if there was anything to commit. */
export function commitWithin(scope: Scope, ms: number, failure: Outcome | undefined): Promise<void> {
  const commits = commitsOf(scope);
  const [first] = commits.waiting;
  if (failure && first)
    commits.veto ??= { node: first.node, who: 'other work of the request', error: failure.error };
  const timer = setTimeout(() => commits.step?.giveUp(), ms);
  return commitScope(scope, false).finally(() => clearTimeout(timer));
}

/** Disposes `scope`. Most scopes own nothing, and for those there is no promise to wait for. */
export function disposeScope(scope: Scope, outcome: Outcome | undefined): Promise<void> | undefined {
  const isFirst = !scope.disposal;
  const closing = close(scope, outcome);
  return isFirst && scope.state === 'closed' ? undefined : closing;
}
