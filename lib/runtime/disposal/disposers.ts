// How one instance is disposed.
import type { Callable } from '../../definitions/recipe.ts';
import type { Outcome } from '../../definitions/types.ts';
import type { Fields } from '../../values/plain.ts';
import { callMethod } from '../methods.ts';
import type { Owned } from '../state.ts';
import { endStream, isPlainWritable } from './streams.ts';

// Where the symbols are missing, compilers and polyfills agree on these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** The method under a disposal symbol. An object that throws for a key it does not know has none. */
export function disposerOf(instance: unknown): unknown {
  try {
    return (instance as Fields | undefined)?.[ASYNC_DISPOSE] ?? (instance as Fields | undefined)?.[DISPOSE];
  } catch {
    return undefined;
  }
}

export function runDisposer({ node, instance }: Owned, outcome: Outcome): unknown {
  const { dispose } = node.recipe;
  if (typeof dispose === 'function') return dispose(instance as never, outcome as never);
  if (instance === undefined || instance === null) return undefined;
  if (dispose !== undefined && typeof dispose !== 'boolean') return callMethod(node, instance, dispose, []);
  // No closure here: Node 20's optimiser miscompiles one that a hot function never makes, and the process crashes.
  return dispose === undefined && isPlainWritable(instance, ASYNC_DISPOSE)
    ? endStream(instance, disposeBySymbol)
    : disposeBySymbol(instance);
}

const disposeBySymbol = (instance: unknown): unknown =>
  (disposerOf(instance) as Callable | undefined)?.call(instance);

/** Node's disposer for a server rejects if the server has been closed, which is all that was wanted. */
export const isHarmless = ({ node }: Owned, error: unknown): boolean =>
  node.recipe.dispose === undefined && (error as Fields | undefined)?.code === 'ERR_SERVER_NOT_RUNNING';
