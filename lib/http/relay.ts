/** A stream that passes on another, chunk by chunk and only on demand, so that its end can be seen. */
export interface Relay<Chunk = unknown> {
  readonly readable: ReadableStream<Chunk>;
  /** Cancels the source, if it has not ended. */
  stop(reason?: unknown): void;
  /** Calls `giveUp` unless there has been a read by then. */
  expectReadWithin(ms: number, giveUp: () => void): void;
}

export interface Observer {
  /** The reader has given up. Comes before the source is cancelled. */
  cancelled(): void;
  failed(error: unknown): void;
  /** Called once, when the source has ended, failed or finished cancelling. */
  ended(): void;
}

export function relay<Chunk>(source: ReadableStream<Chunk>, observer: Observer): Relay<Chunk> {
  const reader = source.getReader();
  let state: 'unread' | 'read' | 'ended' = 'unread';
  let timer: ReturnType<typeof setTimeout> | undefined;

  const hasEnded = (): boolean => state === 'ended';
  function moveTo(next: typeof state): void {
    state = next;
    clearTimeout(timer);
  }

  function stop(reason?: unknown): void {
    if (hasEnded()) return;
    moveTo('ended');
    reader.cancel(reason).catch(observer.failed).then(observer.ended);
  }

  async function pull(controller: ReadableStreamDefaultController<Chunk>): Promise<void> {
    if (state === 'unread') moveTo('read');
    const { done, value } = await reader.read().catch((error) => {
      if (!hasEnded()) {
        moveTo('ended');
        observer.failed(error);
        observer.ended();
      }
      throw error;
    });
    // A body that was cut short must not look complete to whoever still reads it.
    if (hasEnded()) controller.error(new DOMException('The response was abandoned.', 'AbortError'));
    else if (!done) controller.enqueue(value);
    else {
      moveTo('ended');
      controller.close();
      observer.ended();
    }
  }

  function cancel(reason: unknown): void {
    if (!hasEnded()) observer.cancelled();
    stop(reason);
  }

  return {
    readable: new ReadableStream({ pull, cancel }, { highWaterMark: 0 }),
    stop,
    expectReadWithin(ms, giveUp) {
      if (state === 'unread') timer ??= setTimeout(giveUp, ms);
    },
  };
}
