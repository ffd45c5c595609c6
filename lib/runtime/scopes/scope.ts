// Makes a scope, and keeps its record of what it holds.
import { NONE } from '../../values/plain.ts';
import { disposed } from '../base/errors.ts';
import type { Scope, ScopeKind } from '../base/state.ts';

/**
 * The method by which a user's container gives its scope. Registered, so that both module formats know it. The number
 * changes with the fields of a scope, so that another release refuses the container, and does not skip its commit.
 */
export const SCOPE: unique symbol = /* @__PURE__ */ Symbol.for('tenon.scope.3');

export const newScope = (kind: ScopeKind, parent: Scope | undefined): Scope => ({
  kind,
  parent,
  state: 'open',
  inputs: NONE as never[],
  readInput: undefined,
  page: undefined,
  owned: undefined,
  held: undefined,
  pending: undefined,
  lateReads: undefined,
  commits: undefined,
  onCommitter: undefined,
  borrowed: undefined,
  disposal: undefined,
  disposing: undefined,
});

export const isRoot = (scope: Scope): boolean => scope === scope.kind.runtime.scope;

export function assertOpen(scope: Scope): void {
  // Every `resolve` comes here, and V8 compares with `undefined` faster than it tests for truth.
  for (let at: Scope | undefined = scope; at !== undefined; at = at.parent) {
    if (at.state !== 'open') throw disposed(at);
  }
}

/** A request holds a few things, and making a `Set` for those would cost more than building them. */
const MOST_IN_A_LIST = 16;

export function hold(scope: Scope, instance: unknown): void {
  const { held } = scope;
  if (held === undefined) scope.held = [instance];
  else if (!Array.isArray(held)) held.add(instance);
  else if (held.push(instance) > MOST_IN_A_LIST) scope.held = new Set(held);
}

export function letGo(scope: Scope, instances: readonly unknown[]): void {
  scope.held = new Set(scope.held);
  for (const instance of instances) scope.held.delete(instance);
}

/** Whether `instance` is already an input, a value or a service of `from` or of a scope around it. */
export function isHeld(instance: unknown, from: Scope): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const { held, inputs } = scope;
    if (inputs.includes(instance) || (Array.isArray(held) ? held.includes(instance) : held?.has(instance)))
      return true;
    for (let page = scope.page; page; page = page.next) if (page.values.includes(instance)) return true;
  }
  return false;
}
