// Finds and gets the service that a caller asks for. The first call checks all that the service reaches. Later
// calls are one lookup.
import type { Callable } from '../definitions/records/recipe.ts';
import { demandSound } from '../plan/check/prepare.ts';
import { unregisteredNode } from '../plan/derive/unregistered.ts';
import { nodeFor, nodeOfKey } from '../plan/graph/plan.ts';
import type { Node } from '../plan/graph/state.ts';
import type { Builder, Pending, Scope, ScopeKind } from './base/state.ts';
import { getForCaller, notReady } from './engine/callers.ts';
import { builderOf } from './scopes/builders.ts';
import { findMisfit, scopeNotOpen } from './scopes/kinds.ts';
import { assertOpen } from './scopes/scope.ts';
import { newCaller, onSettled, WAITING, whenSettled } from './waiting/pending.ts';

export function builderForKey(scope: Scope, key: unknown): Builder {
  assertOpen(scope);
  const { kind } = scope;
  const known = typeof key === 'string' ? kind.buildersByName[key] : kind.buildersBySymbolOrClass.get(key);
  return known ?? checkKey(kind, key);
}

function checkKey(kind: ScopeKind, key: unknown): Builder {
  const builder = builderIn(kind, demandSound(nodeOfKey(kind.runtime.plan, key)));
  if (typeof key === 'string') kind.buildersByName[key] = builder;
  else kind.buildersBySymbolOrClass.set(key, builder);
  return builder;
}

// Callbacks are known by their text: an arrow that is written inside a handler is a new function every time.
const texts = /* @__PURE__ */ new WeakMap<Callable, string>();

/** The builder that gives a callback the services that its first parameter asks for. */
export function builderForCallback(scope: Scope, callback: Callable): Builder {
  assertOpen(scope);
  const { runtime } = scope.kind;
  let text = texts.get(callback);
  if (!text) {
    text = `${callback.name} ${callback.length} ${Function.prototype.toString.call(callback)}`;
    texts.set(callback, text);
  }
  let builder = runtime.callbacks.get(text);
  if (!builder) {
    const source = { kind: 'services', of: callback, position: 0 } as const;
    builder = builderOf(
      runtime,
      demandSound(nodeFor(runtime.plan, source, callback.name || '(anonymous)', '')),
    );
    runtime.callbacks.set(text, builder);
  }
  return builderIn(scope.kind, builder.node);
}

/** The builder of a class, a function or a definition that is not registered. */
export function builderForTarget(scope: Scope, target: object): Builder {
  assertOpen(scope);
  const { runtime } = scope.kind;
  const node = runtime.unregistered.get(target)?.node ?? demandSound(unregisteredNode(runtime.plan, target));
  // A record that was written by hand may be changed before the next call.
  if (typeof target === 'function' || Object.isFrozen(target))
    runtime.unregistered.set(target, builderOf(runtime, node));
  return builderIn(scope.kind, node);
}

export function builderIn(kind: ScopeKind, node: Node): Builder {
  const misfit = node.lifetime !== 'singleton' && !kind.fitting.has(node) && findMisfit(kind, node);
  if (misfit) throw scopeNotOpen(misfit);
  return builderOf(kind.runtime, node);
}

/** The service, or `ASYNC` if it is not ready. */
export function getNow(scope: Scope, builder: Builder): unknown {
  if (builder.instance !== undefined) return builder.instance;
  const instance = getForCaller(builder, scope, newCaller(), false);
  if (instance === WAITING) throw notReady(builder);
  return instance;
}

export function getLater(scope: Scope, builder: Builder): Promise<unknown> {
  const caller = newCaller();
  const instance = getForCaller(builder, scope, caller, true);
  if (instance !== WAITING) return Promise.resolve(instance);
  return new Promise((resolve, reject) =>
    onSettled(caller.pending as Pending, ({ state, result }) =>
      (state === 'ready' ? resolve : reject)(result),
    ),
  );
}

/** Calls `use` with the service: at once, unless it has to be awaited. No promise unwraps a service that has a `then`. */
export function withService(scope: Scope, builder: Builder, use: (instance: never) => unknown): unknown {
  const caller = newCaller();
  const instance = getForCaller(builder, scope, caller, true);
  if (instance !== WAITING) return use(instance as never);
  return whenSettled(caller.pending as Pending).then(({ state, result }) => {
    if (state === 'failed') throw result;
    return use(result as never);
  });
}
