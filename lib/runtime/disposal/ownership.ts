// Decides whether a new instance is its scope's to dispose.
import type { Argument } from '../../plan/state.ts';
import { type Fields, isObject, isPlain, type Key } from '../../values/plain.ts';
import { disposed } from '../errors.ts';
import { hold, isHeld, SCOPE } from '../scopes/scope.ts';
import type { Builder, Scope } from '../state.ts';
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
  read?: readonly unknown[],
): void {
  const { node } = builder;
  const { dispose, call } = node.recipe;
  if (
    dispose === false ||
    (typeof (dispose ?? true) === 'boolean' && typeof disposerOf(instance) !== 'function')
  )
    return;
  if (isObject(instance)) {
    const given = givenIn(node.args, args, read ? [...read] : []);
    if (given.some((each) => isOrLists(each, instance)) || isHeld(instance, scope)) return;
    // With an explicit `dispose`, it may be a pool's connection that must be given back.
    const isGuess = dispose === undefined && call === 'await';
    if (
      isGuess &&
      given.some((each) => isObject(each) && (isView(instance, each, scope) || hasPart(each, instance)))
    )
      return;
  }
  if (!scope.owned?.push({ node, instance })) scope.owned = [{ node, instance }];
  hold(scope, instance);
  // Only a constructor that disposes its own scope gets here.
  if (scope.state === 'closed') abandon(builder, scope, disposed(scope));
}

/** The values of the arguments, and those inside the arrays and objects that tenon put together. */
function givenIn(args: readonly Argument[], values: readonly unknown[], given: unknown[]): unknown[] {
  for (let i = 0; i < args.length; i++) {
    const [argument, value] = [args[i] as Argument, values[i] as Fields & unknown[]];
    given.push(value);
    if (argument.kind === 'array') givenIn(argument.items, value, given);
    if (argument.kind === 'object')
      givenIn(
        argument.items,
        argument.keys.map((key: Key) => value[key]),
        given,
      );
  }
  return given;
}

/** An array that can change is no list of dependencies, but rather a service's record of what has been made. */
const isOrLists = (given: unknown, instance: object): boolean =>
  given === instance || (Array.isArray(given) && Object.isFrozen(given) && given.includes(instance));

/**
 * Whether `instance` is another face of a dependency that outlives it, as Kysely's `withSchema` gives. Disposing it
 * would close what they share. What `scope` does not dispose outlives it; a scope of a container is no view.
 */
function isView(instance: object, given: object, scope: Scope): boolean {
  if (Object.getPrototypeOf(instance) !== Object.getPrototypeOf(given)) return false;
  const hasClass = typeof instance === 'object' && !isPlain(instance) && !Array.isArray(instance);
  return hasClass && !(SCOPE in instance) && !scope.owned?.some((each) => each.instance === given);
}

// An object with more properties is a cache, and reading them all would cost every request.
const MOST_PARTS = 1000;
const caches = /* @__PURE__ */ new WeakSet<object>();

function hasPart(whole: object, part: unknown): boolean {
  const keys =
    caches.has(whole) || Array.isArray(whole) || ArrayBuffer.isView(whole) ? [] : Object.keys(whole);
  if (keys.length > MOST_PARTS) caches.add(whole);
  return keys.some((key) => Object.getOwnPropertyDescriptor(whole, key)?.value === part);
}
