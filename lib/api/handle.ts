// What users hold as a container or a scope, and the way from there to what is inside.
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
  // A function, since it must work through a proxy such as Vue's: a private field cannot be read through one,
  // and a plain property would be given a proxy of its own.
  declare readonly [SCOPE]: () => Scope;

  // Written as `this[SCOPE] = () => scope`, V8 would put it in old space, and every request would outlive a collection.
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

/** A scope's handle is not frozen, which would add a fifth to the cost of a request. */
export const toHandle = <Typed = Container>(scope: Scope): Typed => new Handle(() => scope) as Typed;

export function toContainer<Typed = Container>(runtime: Runtime): Typed {
  runtime.container = Object.freeze(toHandle(runtime.scope));
  return runtime.container as Typed;
}
