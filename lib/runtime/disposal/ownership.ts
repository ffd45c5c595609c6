// Decides whether a new instance is its scope's to dispose.
import type { Argument, Binding, Contracts, Node } from '../../plan/state.ts';
import { type Fields, isObject, type Key } from '../../values/plain.ts';
import { disposed } from '../errors.ts';
import { hold, isHeld } from '../scopes/scope.ts';
import type { Builder, Given, Scope } from '../state.ts';
import { isPartOf, isViewOf } from './borrowed.ts';
import { disposerOf } from './disposers.ts';
import { abandon } from './owned.ts';

/**
 * Makes `scope` the owner of `instance`, if there is anything to dispose and it is not someone else's.
 * `args` are what its target was called with, and `read` what that got from the live object or a lazy.
 */
export function adopt(
  builder: Builder,
  scope: Scope,
  instance: unknown,
  args: readonly unknown[],
  read?: readonly Given[],
): void {
  const { node } = builder;
  const { dispose, call } = node.recipe;
  const usesSymbols = dispose === undefined || dispose === true;
  if (dispose === false || (usesSymbols && typeof disposerOf(instance) !== 'function')) return;
  if (isObject(instance)) {
    // With an explicit `dispose`, what a factory takes from a dependency may be a connection to give back.
    const mayBeBorrowed = dispose === undefined && call === 'await';
    const comesFrom = (value: unknown, source: Node | undefined): boolean =>
      isOrLists(value, instance) ||
      (mayBeBorrowed && (isViewOf({ value, source }, instance, node, scope) || isPartOf(value, instance)));
    const isGiven =
      node.args.some((argument, i) => someInside(node, argument, args[i], comesFrom)) ||
      read?.some(({ value, source }) => comesFrom(value, source));
    if (isGiven || isHeld(instance, scope)) return;
  }
  if (!scope.owned?.push({ node, instance })) scope.owned = [{ node, instance }];
  hold(scope, instance);
  // Only a constructor that disposes its own scope gets here.
  if (scope.state === 'closed') abandon(builder, scope, disposed(scope));
}

/** Tests the value of an argument or, where tenon put together an array or an object, each value inside. */
function someInside(
  node: Node,
  argument: Argument,
  value: unknown,
  test: (value: unknown, source: Node | undefined) => boolean,
): boolean {
  switch (argument.kind) {
    case 'array':
      return argument.items.some((item, i) => someInside(node, item, (value as unknown[])[i], test));
    case 'object':
      return argument.items.some((item, i) =>
        someInside(node, item, (value as Fields)[argument.keys[i] as Key], test),
      );
    case 'checked': {
      const bound = ((node.contracts as Contracts).bindings[argument.place] as Binding).argument;
      return test(value, 'index' in bound ? node.deps[bound.index] : undefined);
    }
    default:
      return test(value, 'index' in argument ? node.deps[argument.index] : undefined);
  }
}

/** An array that can change is no list of dependencies, but rather a service's record of what has been made. */
const isOrLists = (value: unknown, instance: object): boolean =>
  value === instance || (Array.isArray(value) && Object.isFrozen(value) && value.includes(instance));
