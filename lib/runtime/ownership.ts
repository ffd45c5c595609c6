import type { Argument } from '../plan/argument.ts';
import type { Node } from '../plan/node.ts';
import { type Fields, isObject, pick } from '../values/plain.ts';
import { abandon } from './dispose.ts';
import { disposed, hold, type Scope } from './scope.ts';

// Where the symbols are missing, compilers and polyfills agree on these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

export const disposerOf = (instance: unknown): unknown =>
  (instance as Fields | undefined)?.[ASYNC_DISPOSE] ?? (instance as Fields | undefined)?.[DISPOSE];

/** Makes `scope` the owner of a new instance, if there is anything to dispose and it is not someone else's. */
export function adopt(scope: Scope, node: Node, instance: unknown, args: readonly unknown[]): void {
  const { dispose } = node.recipe;
  if (dispose === false || (dispose === undefined && typeof disposerOf(instance) !== 'function')) return;
  // With an explicit `dispose`, a property may be a pool's connection that must be given back.
  const orPart = dispose === undefined && node.recipe.call === 'await';
  if (isObject(instance) && (wasGiven(instance, node.args, args, orPart) || isHeld(instance, scope))) return;
  scope.owned ??= [];
  scope.owned.push({ node, instance });
  hold(scope, instance);
  // Only a constructor that disposes its own scope gets here.
  if (scope.closed) abandon(scope, node, disposed(scope));
}

/** Whether `instance` is among the arguments, in a list among them or, with `orPart`, a property of one. */
function wasGiven(
  instance: unknown,
  args: readonly Argument[],
  values: readonly unknown[],
  orPart: boolean,
): boolean {
  return args.some((argument, i) => {
    const value = values[i] as Fields;
    if (value === instance) return true;
    if (argument.kind === 'array') return wasGiven(instance, argument.items, value as never, orPart);
    if (argument.kind === 'live') return wasGiven(instance, argument.items, [value], orPart);
    if (argument.kind === 'object')
      return wasGiven(instance, argument.items, pick(value, argument.keys), orPart);
    // An array that can change is rather a service's record of what has been made.
    if (Array.isArray(value)) return Object.isFrozen(value) && value.includes(instance);
    return orPart && isObject(value) && hasPart(value, instance);
  });
}

// An object with more properties is a cache, and reading them all would cost every request.
const MOST_PARTS = 1000;
const caches = new WeakSet<object>();

function hasPart(whole: object, part: unknown): boolean {
  const keys = caches.has(whole) || ArrayBuffer.isView(whole) ? [] : Object.keys(whole);
  if (keys.length > MOST_PARTS) caches.add(whole);
  return keys.some((key) => Object.getOwnPropertyDescriptor(whole, key)?.value === part);
}

function isHeld(instance: unknown, from: Scope): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if (scope.held?.has(instance) || scope.inputs.includes(instance)) return true;
    for (let page = scope.page; page; page = page.next) if (page.values.includes(instance)) return true;
  }
  return false;
}
