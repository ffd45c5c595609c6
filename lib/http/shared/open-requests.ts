// Counts the requests whose scopes have not been disposed, for `drain`.
import { checkOptions, SIGNAL } from './core.ts';
import { onStopWaiting } from './shutdown.ts';

export class OpenRequests {
  /**
   * One function for each mocked response that has not ended. A mock has no connection that could close, so
   * `drain` calls these.
   */
  readonly mocks = new Set<() => void>();
  /** One function for each request that waits out its `graceMs`. Calling it ends the wait. */
  readonly graces = new Set<() => void>();
  readonly #draining = new Set<() => void>();
  #count = 0;

  constructor() {
    onStopWaiting(this.drain, () => {
      for (const end of this.graces) end();
    });
  }

  add(): void {
    this.#count++;
  }

  remove(): void {
    if (--this.#count === 0 && this.#draining.size > 0) for (const done of this.#draining) done();
  }

  readonly drain = async (options?: { readonly signal?: AbortSignal | undefined }): Promise<void> => {
    checkOptions('drain', options, { signal: SIGNAL });
    for (const release of this.mocks) release();
    if (this.#count === 0) return;
    const signal = options?.signal;
    signal?.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      const done = (): void => {
        this.#draining.delete(done);
        signal?.removeEventListener('abort', done);
        if (signal?.aborted) reject(signal.reason);
        else resolve();
      };
      this.#draining.add(done);
      signal?.addEventListener('abort', done);
    });
  };
}
