import type { Table } from '../container/table.ts';
import type { Container } from '../container/types/container.ts';
import { failure } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import { createPlan } from '../plan/plan.ts';
import { close } from '../runtime/dispose.ts';
import { ASYNC_DISPOSE } from '../runtime/ownership.ts';
import { createRoot } from '../runtime/root.ts';
import type { Scope } from '../runtime/scope.ts';

// The CommonJS and the ES module build cannot read each other's `#scope`, so they ask for it by this.
const BRIDGE: unique symbol = /* @__PURE__ */ Symbol.for('tenon.scope.1');

/** What users hold as a container or a scope. */
class Handle {
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
    Object.freeze(this);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return close(this.#scope);
  }

  [BRIDGE](): Scope {
    return this.#scope;
  }
}

export function scopeOf(container: unknown): Scope {
  const scope = (container as Handle | undefined)?.[BRIDGE]?.();
  if (scope) return scope;
  throw failure('DEFINITION', [], `Expected a container or a scope, not ${typeOf(container)}.`);
}

export const tableOf = (container: unknown): Table => scopeOf(container).shape.root.plan.table;

export const toHandle = <Typed = Container>(scope: Scope): Typed => new Handle(scope) as Typed;

/** A new root with no instances. */
export const toContainer = <Typed = Container>(table: Table): Typed =>
  toHandle(createRoot(createPlan(table)).scope);
