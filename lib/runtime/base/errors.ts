// The errors that several parts of the runtime raise.
import { failure, problem, problemsOf, TenonError, under } from '../../errors/error.ts';
import { because, quote } from '../../errors/words.ts';
import { keysAlong } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { warningsOf } from '../../plan/unsure/rules.ts';
import type { Scope } from './state.ts';

/**
 * Adds `node` to the front of an error's path. Paths are built only on failure, so a success pays nothing for
 * them. The error is copied, because all callers that wait for one build share the original.
 */
export function blame(node: Node, error: unknown): TenonError {
  const keys = keysAlong([node]);
  if (error instanceof TenonError) {
    const problems = problemsOf(error).map((each) => under(keys, each));
    return new TenonError(problems, 'cause' in error ? { cause: error.cause } : undefined);
  }
  const what = `Building ${quote(node.key)} failed${because(error)}`;
  return new TenonError(problem('BUILD', keys, what, warningsOf(node)[0]?.message), { cause: error });
}

export const disposed = (scope: Scope): Error =>
  failure(
    'DISPOSED',
    [],
    `The ${scope === scope.kind.runtime.scope ? 'container' : 'scope'} has been disposed.`,
  );

export const committed = ({ key }: Node): Error =>
  failure(
    'DISPOSED',
    [],
    `${quote(key)} has committed.`,
    'Open a new scope for later work, as with withScope.',
  );

export const rolledBack = ({ key }: Node): Error =>
  failure('DISPOSED', [], `${quote(key)} is not available, because start failed and is still cleaning up.`);

export const cycle = (node: Node, route: readonly Node[] = [node]): Error =>
  failure(
    'CYCLE',
    keysAlong(route),
    `${quote(node.key)} is needed while it is still being built.`,
    'Call a lazy, or read the live object, only once construction is over.',
  );
