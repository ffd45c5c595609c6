// Closes a stream without losing what was written to it. Node's own disposer only destroys it.
import type { Key } from '../../values/plain.ts';
import { isUnread, type Stream, type Until, watch } from './watch.ts';

/**
 * Ending tells the receiver that it has got everything, so without `mayEnd` the stream is only flushed.
 * `destroy` is Node's disposer.
 */
export async function closeStream(
  stream: Stream,
  key: Key,
  mayEnd: boolean,
  destroy: (stream: Stream) => unknown,
): Promise<void> {
  // The container must not close the standard output or the standard error.
  if (stream._isStdio) return;
  const isCutOff = stream.destroyed || !(mayEnd || stream.writableEnded);
  try {
    // A file or an upload that is being ended waits for no reader, and may need long to store what it has got.
    await watch(stream, key, isCutOff || !!stream._readableState, async (until) => {
      if (stream._writableState) await (isCutOff ? flush : end)(stream, until);
      try {
        await destroy(stream);
      } catch (error) {
        // A stream may complain of being cut off, as PostgreSQL does of a COPY.
        if (!isCutOff) throw error;
      }
    });
  } catch (error) {
    stream.destroy(error);
    // Leaving a loop over a stream aborts it, and so does a signal. Its user asked for either.
    if ((error as Error | undefined)?.name !== 'AbortError') throw error;
  }
}

function end(stream: Stream, until: Until): Promise<void> {
  if (!stream.writableEnded && !isUnread(stream)) stream.end();
  // A transform has passed everything on only once its other side has ended.
  return until(() => (stream._transform ? stream.readableEnded : stream.writableFinished));
}

async function flush(stream: Stream, until: Until): Promise<void> {
  // A source that is still piped into the stream must neither end it nor keep it busy. Its writes fail afterwards.
  const { write } = stream;
  const closed = new Promise((resolve) => stream.prependListener('close', resolve));
  const writeTooLate = (...args: unknown[]): boolean => {
    closed.then(() => write.apply(stream, args));
    return false;
  };
  stream.write = writeTooLate;
  stream.end = () => stream;
  while (stream.writableCorked) stream.uncork();
  await emptied(stream, until);

  const { flush } = stream;
  if (!stream._transform || typeof flush !== 'function' || stream.destroyed || isUnread(stream)) return;
  // zlib flushes by a write of its own.
  stream.write = write;
  const flushed = new Promise((done) => (flush.length ? flush.call(stream, done) : done(flush.call(stream))));
  stream.write = writeTooLate;
  await Promise.race([flushed, until(() => false)]);
  await emptied(stream, until);
}

function emptied(stream: Stream, until: Until): Promise<void> {
  // Node says `drain` only to a writer that it told to wait. An empty write would reach the receiver as a chunk.
  if (stream._writableState && stream.writableLength > 0) stream._writableState.needDrain = true;
  return until(() => !stream.writableLength && !(stream._transform && stream.readableLength));
}

/** Stands in for Node's disposer, where Node is too old to have one. */
export function destroyStream(this: Stream): Promise<void> {
  return new Promise((resolve, reject) => {
    this.prependListener('error', reject);
    this.destroy(undefined, () => (this.errored ? reject(this.errored) : resolve()));
  });
}

/** `fs.Utf8Stream`, which is a stream only by name. */
export interface LogFile {
  readonly fd: number;
  readonly writing: boolean;
  end(): void;
  destroy(): void;
  once(event: string, listener: (error?: unknown) => void): unknown;
}

/**
 * Only `end` surely writes everything, and for a file it claims nothing more. So the file is ended after a
 * failure too.
 */
export async function closeLogFile(file: LogFile): Promise<void> {
  const next = (event: string): Promise<unknown> =>
    new Promise((resolve, reject) => {
      file.once(event, resolve);
      file.once('error', reject);
    });
  if (file.fd < 0 && file.writing) await next('ready');
  try {
    file.end();
  } catch {
    // `end` throws if the file is closed already. Nothing else shows that.
    return;
  }
  // A file that could not be opened has reported its error, and never emits `close`.
  if (file.fd >= 0) await next('close').finally(() => file.destroy());
}
