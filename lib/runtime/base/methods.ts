// Calls a method that a definition names, in `calls`, `init`, `commit` or `dispose`.
import type { Callable } from '../../definitions/records/recipe.ts';
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Node } from '../../plan/graph/state.ts';
import { type Fields, isPromise, isThenable, type Key } from '../../values/plain.ts';

export function methodOf({ key }: Node, instance: unknown, name: Key): (...args: unknown[]) => unknown {
  const method = (instance as Fields | undefined)?.[name];
  if (typeof method === 'function') return method as () => unknown;
  throw failure('DEFINITION', [], `${quote(key)} has no method ${quote(name)}.`);
}

/** `method` is the name of a method, or a function that takes the instance. */
export const callMethod = (
  node: Node,
  instance: unknown,
  method: Key | Callable,
  args: readonly unknown[],
): unknown =>
  typeof method === 'function'
    ? method(instance as never)
    : methodOf(node, instance, method).apply(instance, args as []);

/** Whether to await a step's `result`. A method that returns its instance is only chained, even if that has a `then`. */
export const isAwaited = (result: unknown, instance: unknown): result is PromiseLike<unknown> =>
  isThenable(result) && (result !== instance || isPromise(result));
