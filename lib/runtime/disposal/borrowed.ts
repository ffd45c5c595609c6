// The signs that what a factory returned is not its own, though it has a disposal symbol.
import type { Node } from '../../plan/state.ts';
import { isObject, isPlain } from '../../values/plain.ts';
import { isHeld, SCOPE } from '../scopes/scope.ts';
import type { Given, Scope } from '../state.ts';

const views = /* @__PURE__ */ new WeakSet<object>();

/**
 * Whether `instance` is another face of a dependency that outlives it, as Kysely's `withSchema` gives: disposing
 * it would close what they share. So is a view of a view. A scope of a container is none.
 */
export function isViewOf({ value, source }: Given, instance: object, node: Node, { parent }: Scope): boolean {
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
export function isPartOf(whole: unknown, instance: object): boolean {
  if (!isObject(whole) || Array.isArray(whole) || ArrayBuffer.isView(whole) || caches.has(whole))
    return false;
  const keys = Object.keys(whole);
  if (keys.length > MOST_PARTS) caches.add(whole);
  return keys.some((key) => Object.getOwnPropertyDescriptor(whole, key)?.value === instance);
}
