// How one instance is disposed.
import type { Callable } from '../../definitions/records/recipe.ts';
import type { Outcome } from '../../definitions/records/types.ts';
import type { Fields } from '../../values/plain.ts';
import { callMethod } from '../base/methods.ts';
import type { Owned, Scope } from '../base/state.ts';
import { isRoot } from '../scopes/scope.ts';
import { endIterator } from './iterators.ts';
import { closeLogFile, closeStream, destroyStream, type LogFile } from './streams.ts';
import type { Stream } from './watch.ts';

// Where the symbols are missing, compilers and polyfills agree on these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/**
 * Node gave writable streams a disposer in 20.16 and 22.4. On older versions, tenon must recognise a stream
 * without one.
 */
export const HAS_BARE_STREAMS: boolean = /* @__PURE__ */ isOldNode();

function isOldNode(): boolean {
  const { process } = globalThis as { process?: { versions?: { node?: string } } };
  return /^(?:20\.(?:\d|1[0-5])|21\.\d+|22\.[0-3])\./.test(process?.versions?.node ?? '');
}

/** The method under a disposal symbol. An object that throws for a key it does not know has none. */
export function disposerOf(instance: unknown): unknown {
  try {
    const fields = instance as Fields | undefined;
    return fields?.[ASYNC_DISPOSE] ?? fields?.[DISPOSE] ?? (HAS_BARE_STREAMS ? standIn(fields) : undefined);
  } catch {
    return undefined;
  }
}

// Older copies of Node's streams, such as the one under winston, lack `errored`. No version of Node disposes those.
const standIn = (instance: Fields | undefined): unknown =>
  instance?._writableState && 'errored' in instance ? destroyStream : undefined;

/**
 * Recognises the built-in disposers that lose data or hang, so that tenon can use its own. A subclass's own
 * disposer is left alone.
 */
export function builtInKindOf(instance: object): 'stream' | 'log file' | 'iterator' | undefined {
  const disposer = disposerOf(instance);
  if (disposer === destroyStream) return 'stream';
  if (disposer && disposer === ofIterators) return 'iterator';
  for (let at: object | null = instance; at; at = Object.getPrototypeOf(at)) {
    if (!Object.hasOwn(at, ASYNC_DISPOSE) && !Object.hasOwn(at, DISPOSE)) continue;
    if (Object.hasOwn(at, 'cork') || Object.hasOwn(at, 'unpipe')) return 'stream';
    return at.constructor?.name === 'Utf8Stream' ? 'log file' : undefined;
  }
  return undefined;
}

const ofIterators = /* @__PURE__ */ disposerOf(async function* () {}.prototype);

export function runDisposer({ node, instance }: Owned, outcome: Outcome, owner: Scope): unknown {
  const { dispose } = node.recipe;
  if (typeof dispose === 'function') return dispose(instance as never, outcome as never);
  if (instance === undefined || instance === null) return undefined;
  if (dispose !== undefined && typeof dispose !== 'boolean') return callMethod(node, instance, dispose, []);
  // No closure here: Node 20's optimiser miscompiles one that a hot function never makes, and the process crashes.
  switch (dispose === undefined && builtInKindOf(instance)) {
    case 'stream':
      return closeStream(instance as Stream, node.key, !outcome.failed || isRoot(owner), disposeBySymbol);
    case 'log file':
      return closeLogFile(instance as LogFile);
    case 'iterator':
      return endIterator(instance);
    default:
      return disposeBySymbol(instance);
  }
}

const disposeBySymbol = (instance: unknown): unknown =>
  (disposerOf(instance) as Callable | undefined)?.call(instance);

/** Node's disposer for a server rejects if the server has been closed, which is all that was wanted. */
export const isHarmless = ({ node }: Owned, error: unknown): boolean =>
  (node.recipe.dispose ?? true) === true && (error as Fields | undefined)?.code === 'ERR_SERVER_NOT_RUNNING';
