// Gets an instance for someone outside the graph: a caller of `resolve`, a lazy or a handler.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { keysAlong, needsFirst } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore, routeTo } from '../../plan/graph/walk.ts';
import type { Builder, Caller, Pending, Scope } from '../base/state.ts';
import { abandon } from '../disposal/run-disposers.ts';
import { builderOf } from '../scopes/builders.ts';
import { newScope } from '../scopes/scope.ts';
import { isReady } from '../scopes/slots.ts';
import { enlistWork } from '../waiting/in-flight.ts';
import { WAITING, whenSettled } from '../waiting/pending.ts';

/**
 * Like `builder.get`. But a transient that is resolved from a container, and not from a scope, belongs to the
 * caller. `waits` says whether the caller will await it.
 */
export function getForCaller(builder: Builder, scope: Scope, caller: Caller, waits: boolean): unknown {
  const isCallers = scope.kind.name === undefined && builder.node.lifetime === 'transient';
  return isCallers ? getUnowned(builder, scope, caller, waits) : builder.get(scope, caller);
}

/**
 * Builds the transient in a scope of its own. On success the scope is dropped. If the caller never gets the
 * instance, the scope is disposed.
 */
function getUnowned(builder: Builder, { kind }: Scope, caller: Caller, waits: boolean): unknown {
  const scope = newScope(kind, kind.runtime.scope);
  try {
    const instance = builder.get(scope, caller);
    if (instance !== WAITING) return instance;
  } catch (error) {
    abandon(builder, scope, error);
    throw error;
  }
  if (waits) abandonOnFailure(builder, scope, caller.pending as Pending);
  else abandon(builder, scope, notReady(builder));
  return WAITING;
}

function abandonOnFailure(builder: Builder, scope: Scope, pending: Pending): void {
  const work = whenSettled(pending).then(
    ({ state, result }) => state === 'failed' && abandon(builder, scope, result),
  );
  enlistWork(builder, scope.parent as Scope, work);
}

export function notReady({ node, runtime }: Builder, remedy = 'resolveAsync'): Error {
  const isUnready = (each: Node): boolean => !isReady(builderOf(runtime, each));
  const reached = explore([node], (each) => needsFirst(each).filter(isUnready));
  const culprit = [...reached.keys()].find((each) => builderOf(runtime, each).isAsync) ?? node;
  const what = `${quote(culprit.key)} is async and not ready.`;
  const fix =
    culprit.lifetime === 'singleton' ? `Await start(container) first, or use ${remedy}.` : `Use ${remedy}.`;
  return failure('ASYNC', keysAlong(routeTo(culprit, reached)), what, fix);
}
