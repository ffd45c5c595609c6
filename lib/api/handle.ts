import type { Table } from '../container/table.ts';
import type { Container } from '../container/types/container.ts';
import { failure } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import { createPlan } from '../plan/plan.ts';
import { close } from '../runtime/dispose.ts';
import { ASYNC_DISPOSE } from '../runtime/ownership.ts';
import { createRoot, type Edition, type Root } from '../runtime/root.ts';
import type { Scope } from '../runtime/scope.ts';
import { isObject } from '../values/plain.ts';

// The CommonJS and the ES module build cannot read each other's `#scope`, so they ask for it by this.
const BRIDGE: unique symbol = /* @__PURE__ */ Symbol.for('tenon.scope.1');

/** What users hold as a container or a scope. */
class Handle {
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return close(this.#scope);
  }

  [BRIDGE](): Scope {
    return this.#scope;
  }
}

export function scopeOf(container: unknown): Scope {
  if (container instanceof Handle || (isObject(container) && BRIDGE in container)) {
    return (container as Handle)[BRIDGE]();
  }
  throw failure('DEFINITION', [], `Expected a container or a scope, not ${typeOf(container)}.`);
}

export const rootOf = (container: unknown): Root => scopeOf(container).shape.root;

export const tableOf = (container: unknown): Table => rootOf(container).plan.table;

/** A scope's handle has no property to change either, and freezing it would add a fifth to the cost of a request. */
export const toHandle = <Typed = Container>(scope: Scope): Typed => new Handle(scope) as Typed;

export const toFrozen = <Typed = Container>({ scope }: Root): Typed => Object.freeze(toHandle<Typed>(scope));

/** A new root with no instances. */
export const toContainer = <Typed = Container>(table: Table, edition: Edition): Typed =>
  toFrozen(createRoot(createPlan(table, edition), edition));
