// Node's disposer for a stream destroys it, which loses what was written. This ends a stream first.

/** As much of a Node stream as is needed here: the main entry imports nothing from Node. */
interface Stream {
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  readonly writableEnded?: boolean;
  readonly writableFinished?: boolean;
  readonly readableEnded?: boolean;
  readonly readableFlowing?: boolean | null;
  readonly _transform?: unknown;
  readonly _isStdio?: boolean;
  end(): unknown;
  on(event: string, listener: (error?: unknown) => void): unknown;
}

/** Whether `instance` is a writable stream, and the disposer under `symbol` is Node's own and not a subclass's. */
export function isPlainWritable(instance: object, symbol: symbol): instance is Stream {
  let holder: object | null = instance;
  while (holder && !Object.hasOwn(holder, symbol)) holder = Object.getPrototypeOf(holder);
  return (
    holder !== null &&
    (Object.hasOwn(holder, 'cork') || Object.hasOwn(holder, 'unpipe')) &&
    'cork' in instance
  );
}

export async function endStream(stream: Stream, destroy: (stream: Stream) => unknown): Promise<void> {
  // The process's own output is not the container's to close.
  if (stream._isStdio) return;
  // One that its user destroyed is no failure, but one that broke has lost something.
  if (stream.destroyed && !stream.errored) return;
  // A transform has passed everything on only once its other side has ended, and never does if nobody reads it.
  const [last, isDone] = stream._transform
    ? ['end', stream.readableEnded || stream.readableFlowing === null]
    : ['finish', stream.writableFinished];
  if (!isDone && !stream.destroyed) {
    await new Promise<unknown>((resolve, reject) => {
      stream.on('error', reject);
      stream.on('close', resolve);
      stream.on(last, resolve);
      if (!stream.writableEnded) stream.end();
    });
  }
  await destroy(stream);
}
