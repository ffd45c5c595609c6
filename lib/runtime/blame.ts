import { problem, problemsOf, TenonError, under } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { keysAlong, type Node } from '../plan/node.ts';

/**
 * Puts `node` at the front of an error's path, so a path costs nothing until something fails.
 * It makes a new error, because everyone who waits for a shared attempt gets the same one.
 */
export function blame(node: Node, error: unknown): TenonError {
  const keys = keysAlong([node]);
  if (error instanceof TenonError) {
    const problems = problemsOf(error).map((each) => under(keys, each));
    return new TenonError(problems, 'cause' in error ? { cause: error.cause } : undefined);
  }
  const reason = (error as Error | undefined)?.message;
  const what = `Building ${quote(node.key)} failed${typeof reason === 'string' ? `: ${reason}` : '.'}`;
  return new TenonError(problem('BUILD', keys, what), { cause: error });
}
