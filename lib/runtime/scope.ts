import { NONE } from '../container/entry.ts';
import { failure } from '../errors/error.ts';
import type { Node } from '../plan/node.ts';
import type { Key } from '../values/plain.ts';
import type { Late } from './late.ts';
import type { Page } from './page.ts';
import type { Shape } from './shape.ts';

/** An instance that a scope must dispose. */
export interface Owned {
  readonly node: Node;
  readonly instance: unknown;
}

/**
 * Where instances live: a container's root, or a scope below it. All but the first fields start empty, so
 * opening one costs the same whatever the container holds.
 */
export interface Scope {
  readonly shape: Shape;
  // Parents never point at children, so an abandoned scope is collected.
  readonly parent: Scope | undefined;
  /** By the `slot` of each input's unit. */
  inputs: unknown[];
  /** Gives an input that is only read when it is first needed. */
  readInput: ((name: Key) => unknown) | undefined;
  page: Page | undefined;
  /** In the order in which they were built. */
  owned: Owned[] | undefined;
  /** What it owns and, at a root, its values and singletons: a factory that returns one does not own it. */
  held: Set<unknown> | undefined;
  inFlight: Map<Promise<unknown>, Node> | undefined;
  /** Only once something here, or in a scope below, has a lazy or the live object. */
  late: Late | undefined;
  /** Set once disposal has begun. From then on only builds in flight and disposers can still resolve. */
  closing: Promise<void> | undefined;
  closed: boolean;
}

export const newScope = (shape: Shape, parent: Scope | undefined): Scope => ({
  shape,
  parent,
  inputs: NONE as never[],
  readInput: undefined,
  page: undefined,
  owned: undefined,
  held: undefined,
  inFlight: undefined,
  late: undefined,
  closing: undefined,
  closed: false,
});

export function assertOpen(scope: Scope): void {
  // Every `resolve` comes here, and V8 compares with `undefined` faster than it tests for truth.
  for (let at: Scope | undefined = scope; at !== undefined; at = at.parent) {
    if (at.closing !== undefined) throw disposed(at);
  }
}

export const disposed = (scope: Scope): Error =>
  failure(
    'DISPOSED',
    [],
    `The ${scope === scope.shape.root.scope ? 'container' : 'scope'} has been disposed.`,
  );

export function hold(scope: Scope, instance: unknown): void {
  scope.held ??= new Set();
  scope.held.add(instance);
}

/** Makes disposal wait for `work`. This also handles its rejection, which may have no other listener. */
export function track<T>(scope: Scope, node: Node, work: Promise<T>): Promise<T> {
  scope.inFlight ??= new Map();
  const { inFlight } = scope;
  const forget = (): unknown => inFlight.delete(work);
  inFlight.set(work, node);
  work.then(forget, forget);
  return work;
}

export async function whenIdle({ inFlight }: Scope): Promise<void> {
  while (inFlight?.size) await Promise.allSettled(inFlight.keys());
}
