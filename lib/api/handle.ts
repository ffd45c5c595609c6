// The handle: the object that users hold as a container or a scope.
import type { Table } from '../container/table.ts';
import { failure } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import type { Plan } from '../plan/graph/state.ts';
import type { Runtime, Scope } from '../runtime/base/state.ts';
import { UNSEEN } from '../runtime/commit/outcomes.ts';
import { close } from '../runtime/disposal/close.ts';
import { ASYNC_DISPOSE } from '../runtime/resources/disposers.ts';
import { SCOPE } from '../runtime/scopes/scope.ts';
import type { Container } from '../types/public/container.ts';

class Handle {
  // A function, so that the handle works inside a proxy such as Vue's. A private field cannot be read through a proxy,
  // and Vue would wrap a plain property in a proxy too.
  declare readonly [SCOPE]: () => Scope;

  // The caller makes the function. If it were written here as `this[SCOPE] = () => scope`, V8 would allocate it in old
  // space, and every request's scope would survive a garbage collection.
  constructor(getScope: () => Scope) {
    this[SCOPE] = getScope;
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return close(this[SCOPE](), UNSEEN);
  }
}

export function scopeOf(container: unknown): Scope {
  const open = (container as Handle | undefined)?.[SCOPE];
  if (typeof open === 'function') return open();
  throw failure('DEFINITION', [], `Expected a container or a scope, not ${typeOf(container)}.`);
}

export const runtimeOf = (container: unknown): Runtime => scopeOf(container).kind.runtime;

export const planOf = (container: unknown): Plan => runtimeOf(container).plan;

export const tableOf = (container: unknown): Table => planOf(container).table;

/** A scope's handle is not frozen, because freezing would add a fifth to the cost of a request. */
export const toHandle = <Typed = Container>(scope: Scope): Typed => new Handle(() => scope) as Typed;

export function toContainer<Typed = Container>(runtime: Runtime): Typed {
  runtime.container = Object.freeze(toHandle(runtime.scope));
  return runtime.container as Typed;
}
