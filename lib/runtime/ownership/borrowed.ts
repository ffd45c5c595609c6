// The signs that what a target returned is not its own, but comes from what it was given.
import { isSynonym } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { isObject, isPlain } from '../../values/plain.ts';
import type { Builder, Given, Scope } from '../base/state.ts';
import { isHeld, SCOPE } from '../scopes/scope.ts';
import { isElement } from './elements.ts';
import { givenTo } from './given.ts';

export function isBorrowed(
  instance: object,
  builder: Builder,
  scope: Scope,
  args: readonly unknown[],
  read?: readonly Given[],
): boolean {
  const { node } = builder;
  const given = givenTo(node, args, read);
  // With an explicit `dispose`, what a factory takes from a dependency may be a connection to give back.
  const mayTake = node.recipe.dispose === undefined && node.recipe.call === 'await';
  for (const each of given) {
    if (each.value === instance) return true;
    if (mayTake ? isViewOf(each, instance, node, scope) : isListed(instance, each.value)) return true;
  }
  return mayTake && isElement(instance, builder, given, args, read);
}

/** A list of dependencies is frozen. An array that can change may be a service's record of what has been made. */
const isListed = (instance: object, list: unknown): boolean =>
  Array.isArray(list) && Object.isFrozen(list) && list.includes(instance);

const views = /* @__PURE__ */ new WeakSet<object>();

/**
 * Whether `instance` is another face of a dependency that outlives it, as Kysely's `withSchema` gives: disposing
 * it would close what they share. So is a view of a view. A scope of a container is none.
 */
function isViewOf({ value, source }: Given, instance: object, node: Node, { parent }: Scope): boolean {
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.getPrototypeOf(instance)) return false;
  if (typeof instance === 'function' || isPlain(instance) || SCOPE in instance) return false;
  const isView =
    outlives(source, node) || views.has(value) || (parent !== undefined && isHeld(value, parent));
  if (isView) views.add(instance);
  return isView;
}

const LENGTHS = { transient: 0, scoped: 1, singleton: 2 };

/** What comes from no service is a literal, which lasts as long as the container. */
function outlives(source: Node | undefined, node: Node): boolean {
  if (!source) return node.lifetime !== 'singleton';
  if (isSynonym(source) && source.deps[0]) return outlives(source.deps[0], node);
  // Only its library may end a transaction.
  if (source.recipe.tag === 'transaction') return true;
  // The caller keeps an input after the scope has ended.
  if (source.recipe.input && !source.recipe.dispose) return true;
  return LENGTHS[source.lifetime] > LENGTHS[node.lifetime];
}
