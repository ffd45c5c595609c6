// Waits for a Node stream for as long as bytes move through it.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';

/** As much of a Node stream as is needed here: the main entry imports nothing from Node. */
export interface Stream {
  readonly destroyed: boolean;
  readonly errored?: unknown;
  readonly writableCorked: number;
  readonly writableEnded: boolean;
  readonly writableFinished: boolean;
  readonly writableLength: number;
  readonly readableEnded: boolean;
  readonly readableLength: number;
  readonly readableFlowing: boolean | null;
  readonly _writableState?: { needDrain: boolean };
  readonly _readableState?: unknown;
  readonly _transform?: unknown;
  readonly _isStdio?: boolean;
  /** Only a socket has this. Nothing else shows how far one large write has got. */
  readonly _handle?: { readonly writeQueueSize?: number };
  write(...args: unknown[]): boolean;
  end(): unknown;
  uncork(): void;
  flush?(done?: (value: unknown) => void): unknown;
  destroy(error?: unknown, done?: () => void): unknown;
  listenerCount(event: string): number;
  prependListener(event: string, listener: (error?: unknown) => void): unknown;
}

/** Resolves once `isDone`, or once there is nothing left to wait for. Rejects if the stream breaks. */
export type Until = (isDone: () => unknown) => Promise<void>;

const PATIENCE_MS = 5000;
const TICK_MS = 100;

/** Runs `work`. If `isLimited`, it rejects when the stream has stood still for too long. */
export function watch(
  stream: Stream,
  key: Key,
  isLimited: boolean,
  work: (until: Until) => Promise<unknown>,
): Promise<unknown> {
  let check: (() => void) | undefined;
  let error: unknown;
  let backlog = backlogOf(stream);
  let stillMs = 0;

  const until: Until = (isDone) =>
    new Promise((resolve, reject) => {
      check = () => {
        error ??= stream.errored;
        if (error) reject(error);
        else if (isDone() || stream.destroyed || isUnread(stream)) resolve();
      };
      check();
    });

  // Unlike `on`, this does not make a stream flow.
  for (const event of ['data', 'drain', 'finish', 'end', 'close', 'error']) {
    stream.prependListener(event, (value) => {
      if (event === 'error') error ??= value;
      stillMs = 0;
      check?.();
    });
  }

  let timer: ReturnType<typeof setInterval> | undefined;
  return new Promise((resolve, reject) => {
    // The timer keeps the process alive. Otherwise the process could end in the middle of a disposal, with no
    // message.
    timer = isLimited ? setInterval(tick, TICK_MS) : undefined;
    function tick(): void {
      const before = backlog;
      backlog = backlogOf(stream);
      stillMs = backlog === before ? stillMs + TICK_MS : 0;
      // No event says that a reader has left.
      check?.();
      if (stillMs >= PATIENCE_MS) reject(stalled(key));
    }
    work(until).then(resolve, reject);
  }).finally(() => clearInterval(timer));
}

/** Whether nobody reads a transform that is being watched. A pipe listens for `data`, and a loop for `readable`. */
export const isUnread = (stream: Stream): boolean =>
  !!stream._transform &&
  !stream.readableFlowing &&
  stream.listenerCount('data') + stream.listenerCount('readable') === 1;

const backlogOf = (stream: Stream): string => `${stream.writableLength} ${stream._handle?.writeQueueSize}`;

const stalled = (key: Key): Error =>
  failure(
    'LIMIT',
    [key],
    `The stream ${quote(key)} moved no bytes for ${PATIENCE_MS / 1000} s, so it was destroyed.`,
    'To wait longer, give it a dispose function.',
  );
