// Decides whether a scope must dispose a new instance.
import { isObject } from '../../values/plain.ts';
import { disposed } from '../base/errors.ts';
import type { Builder, Given, Scope } from '../base/state.ts';
import { isBorrowed } from '../ownership/borrowed.ts';
import { stopNeedlessNotes } from '../ownership/elements.ts';
import { warnOfWrapper } from '../ownership/wrappers.ts';
import { disposerOf } from '../resources/disposers.ts';
import { hold, isHeld } from '../scopes/scope.ts';
import { abandon } from './run-disposers.ts';

/**
 * Makes `scope` the owner of `instance`, unless the instance has no disposer or belongs to someone else.
 * `args` are the arguments of its constructor or factory. `read` lists what that got from the live object or a
 * lazy.
 */
export function adopt(
  builder: Builder,
  scope: Scope,
  instance: unknown,
  args: readonly unknown[],
  read?: readonly Given[],
): void {
  const { node } = builder;
  const { dispose } = node.recipe;
  stopNeedlessNotes(builder);
  const usesSymbols = dispose === undefined || dispose === true;
  if (dispose === false || (usesSymbols && typeof disposerOf(instance) !== 'function')) return;
  if (isObject(instance)) {
    if (isHeld(instance, scope) || isBorrowed(instance, builder, scope, args, read)) return;
    warnOfWrapper(instance, node, scope, args, read);
  }
  if (!scope.owned?.push({ node, instance })) scope.owned = [{ node, instance }];
  hold(scope, instance);
  // Only a constructor that disposes its own scope gets here.
  if (scope.state === 'closed') abandon(builder, scope, disposed(scope));
}
