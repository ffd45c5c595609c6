// Tells whether a factory returned something that it only took from a dependency, and so must not dispose.
import { isSynonym } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { isObject, isPlain } from '../../values/plain.ts';
import type { Builder, Given, Scope } from '../base/state.ts';
import { isHeld, SCOPE } from '../scopes/scope.ts';
import { isElement } from './elements.ts';
import { givenTo, someGiven } from './given.ts';

export function isBorrowed(
  instance: object,
  builder: Builder,
  scope: Scope,
  args: readonly unknown[],
  read?: readonly Given[],
): boolean {
  const { node } = builder;
  // With an explicit `dispose`, the factory means to own what it takes, such as a connection that it must give
  // back.
  if (node.recipe.dispose !== undefined || node.recipe.call !== 'await') {
    return someGiven(node, args, read, isOrLists, instance);
  }
  const given = givenTo(node, args, read);
  for (const each of given) if (each.value === instance || isViewOf(each, instance, node, scope)) return true;
  return isElement(instance, builder, given, args, read);
}

/**
 * Only a frozen array is a list of dependencies. Any other may be a service's record of the objects that were
 * made.
 */
const isOrLists = (instance: object, value: unknown): boolean =>
  value === instance || (Array.isArray(value) && Object.isFrozen(value) && value.includes(instance));

const views = /* @__PURE__ */ new WeakSet<object>();

/**
 * Whether `instance` is a view of a longer-lived dependency, as the result of Kysely's `withSchema` is.
 * Disposing a view would close the connection that both share. A view of a view counts too. A scope of a
 * container does not.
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

/** A value without a `source` is a literal, which lasts as long as the container. */
function outlives(source: Node | undefined, node: Node): boolean {
  if (!source) return node.lifetime !== 'singleton';
  if (isSynonym(source) && source.deps[0]) return outlives(source.deps[0], node);
  // Only its library may end a transaction.
  if (source.recipe.tag === 'transaction') return true;
  // The caller keeps an input after the scope has ended.
  if (source.recipe.input && !source.recipe.dispose) return true;
  return LENGTHS[source.lifetime] > LENGTHS[node.lifetime];
}
