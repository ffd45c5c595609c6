// A scope's builds in flight, which others can join and which its disposal waits for.
import type { Node } from '../../plan/graph/state.ts';
import { committed, cycle } from '../base/errors.ts';
import type { Builder, Caller, Page, Pending, Scope } from '../base/state.ts';
import { COMMITTED } from '../scopes/slots.ts';
import {
  beginWaiting,
  dependOn,
  handOn,
  newCaller,
  WAITING,
  waitForPromise,
  whenSettled,
} from './pending.ts';

/**
 * Adds the caller's pending build to the builds in flight of `scope`. A failure gets the builder's key in its
 * path. With a `page`, the instance is kept there, and other callers wait for the same build.
 */
export function enlist(builder: Builder, scope: Scope, page: Page | undefined, caller: Caller): Pending {
  // A choice waits for the build of its item, which is enlisted already. So the choice needs a pending build of
  // its own.
  if (caller.pending?.builder) dependOn(caller.pending, beginWaiting(caller, [undefined], handOn), 0);
  const pending = caller.pending as Pending;
  pending.builder = builder;
  pending.scope = scope;
  pending.page = page;
  pending.earlier = scope.pending;
  if (scope.pending) scope.pending.later = pending;
  scope.pending = pending;
  if (page) page.values[builder.slot] = pending;
  return pending;
}

/**
 * Waits for a build that has begun on `page`. If that build is not pending, it is further up the call stack: a
 * cycle.
 */
export function join(builder: Builder, page: Page, caller: Caller): typeof WAITING {
  const pending = page.values[builder.slot];
  if (pending === undefined) throw cycle(builder.node);
  if (pending === COMMITTED) throw committed(builder.node);
  caller.pending = pending as Pending;
  return WAITING;
}

/** Makes the disposal of `scope` wait for other `work` that is done for `builder`. */
export function enlistWork(builder: Builder, scope: Scope, work: Promise<unknown>): void {
  const caller = newCaller();
  waitForPromise(caller, work, handOn);
  enlist(builder, scope, undefined, caller);
}

/** The latest first, each with the node that it is for. */
export function buildsInFlight(scope: Scope): Map<Pending, Node> {
  const builds = new Map<Pending, Node>();
  for (let at = scope.pending; at; at = at.earlier) builds.set(at, (at.builder as Builder).node);
  return builds;
}

export async function whenIdle(scope: Scope): Promise<void> {
  while (scope.pending) await whenSettled(scope.pending);
}
