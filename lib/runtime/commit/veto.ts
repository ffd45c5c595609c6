// An inner scope that fails may have left half of its work in the transaction of a named scope around it.
// That transaction must then not commit, even if somebody catches the error.
import type { Outcome } from '../../definitions/records/types.ts';
import { needsFirst } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore } from '../../plan/graph/walk.ts';
import type { Scope } from '../base/state.ts';
import { usesIn } from '../scopes/order.ts';
import { commitsOf, isUncommitted } from './committers.ts';
import { outcomeOf } from './outcomes.ts';

/**
 * Notes that `borrower` got `node` from `owner`. The scopes between them count as borrowers too, since their
 * work includes the work of `borrower`.
 */
export function noteBorrowing(borrower: Scope, owner: Scope, node: Node): void {
  for (let at = borrower; at !== owner; at = at.parent as Scope) {
    at.borrowed ??= new Set();
    at.borrowed.add(node);
  }
}

/** A scope has failed if it rolls back, and also if it commits and then throws. */
export function vetoIfFailed(scope: Scope, given: Outcome): void {
  if (scope.borrowed && (given.failed || outcomeOf(scope.commits, given).failed))
    vetoLenders(scope, given.error);
}

export function vetoLenders(failed: Scope, error: unknown): void {
  let used: Iterable<Node> | undefined = failed.borrowed;
  for (let at = failed.parent; used && at; at = at.parent) {
    const reached: Map<Node, unknown> = explore(used, usesIn(at, needsFirst));
    for (const node of reached.keys()) {
      if (isUncommitted(at, node)) commitsOf(at).veto ??= { node, who: 'an inner scope that used it', error };
    }
    used = reached.keys();
  }
}
