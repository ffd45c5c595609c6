// The signs that what a target returned is not its own, but comes from what it was given.

import { NONE } from '../../container/entry.ts';
import type { Argument, Binding, Contracts, Node } from '../../plan/state.ts';
import { type Fields, isObject, isPlain, type Key } from '../../values/plain.ts';
import { isHeld, SCOPE } from '../scopes/scope.ts';
import type { Given, Scope } from '../state.ts';

interface Product {
  readonly instance: object;
  readonly node: Node;
  readonly scope: Scope;
}

export function isBorrowed(
  instance: object,
  node: Node,
  scope: Scope,
  args: readonly unknown[],
  read?: readonly Given[],
): boolean {
  const product = { instance, node, scope };
  for (let i = 0; i < args.length; i++)
    if (comesFromArgument(node.args[i] as Argument, args[i], product)) return true;
  for (const { value, source } of read ?? NONE) if (comesFrom(value, source, product)) return true;
  return false;
}

/** Where tenon put together an array or an object, each value inside counts. */
function comesFromArgument(argument: Argument, value: unknown, product: Product): boolean {
  const { deps, contracts } = product.node;
  if (argument.kind === 'array' || argument.kind === 'object') {
    for (let i = 0; i < argument.items.length; i++) {
      const item = (value as Fields)[argument.kind === 'array' ? (i as never) : (argument.keys[i] as Key)];
      if (comesFromArgument(argument.items[i] as Argument, item, product)) return true;
    }
    return false;
  }
  const origin =
    argument.kind === 'checked'
      ? ((contracts as Contracts).bindings[argument.place] as Binding).argument
      : argument;
  return comesFrom(value, 'index' in origin ? deps[origin.index] : undefined, product);
}

function comesFrom(value: unknown, source: Node | undefined, product: Product): boolean {
  const { instance, node } = product;
  if (value === instance) return true;
  // An array that can change is no list of dependencies, but rather a service's record of what has been made.
  if (Array.isArray(value)) return Object.isFrozen(value) && value.includes(instance);
  // With an explicit `dispose`, what a factory takes from a dependency may be a connection to give back.
  if (node.recipe.dispose !== undefined || node.recipe.call !== 'await') return false;
  return isViewOf(value, source, product) || isPartOf(value, instance);
}

const views = /* @__PURE__ */ new WeakSet<object>();

/**
 * Whether `instance` is another face of a dependency that outlives it, as Kysely's `withSchema` gives: disposing
 * it would close what they share. So is a view of a view. A scope of a container is none.
 */
function isViewOf(
  value: unknown,
  source: Node | undefined,
  { instance, node, scope: { parent } }: Product,
): boolean {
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
  // The caller keeps an input after the scope has ended.
  if (source.recipe.input && !source.recipe.dispose) return true;
  return LENGTHS[source.lifetime] > LENGTHS[node.lifetime];
}

// An object with more properties is a cache, and reading them all would cost every request.
const MOST_PARTS = 1000;
const caches = /* @__PURE__ */ new WeakSet<object>();

/** Whether `instance` is a property of a dependency, as in `({ db }) => db.pool`. No getter is run. */
function isPartOf(whole: unknown, instance: object): boolean {
  if (!isObject(whole) || ArrayBuffer.isView(whole) || caches.has(whole)) return false;
  const keys = Object.keys(whole);
  if (keys.length > MOST_PARTS) caches.add(whole);
  return keys.some((key) => Object.getOwnPropertyDescriptor(whole, key)?.value === instance);
}
