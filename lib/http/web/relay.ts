// A stream that passes on another, chunk by chunk and only on demand, so that its end can be seen.
import { ignore } from '../../values/deferred.ts';

export interface Observer {
  /** The reader has given up, or never came. Comes before the source is cancelled. */
  abandoned(): void;
  failed(error: unknown): void;
  /** Called once, when the source has ended, failed or finished cancelling. */
  ended(): void;
}

/** What a relay waits for before its reader learns how the stream ends. */
export interface Ending {
  /** Comes before the end, or the chunk that completes `content-length`. A rejection breaks the stream. */
  beforeEnd(): Promise<void> | undefined;
  beforeBreak(): Promise<void>;
}

export class Relay<Chunk = unknown> {
  readonly readable: ReadableStream<Chunk>;
  readonly #reader: ReadableStreamDefaultReader<Chunk>;
  readonly #observer: Observer;
  readonly #graceMs: number;
  /** There is none once the reader has cancelled. */
  #controller: ReadableStreamDefaultController<Chunk> | undefined;
  #state: 'unread' | 'read' | 'ended' = 'unread';
  #timer: ReturnType<typeof setTimeout> | undefined;
  #sentBytes = 0;
  #promisedBytes: number | undefined;
  #ending: Ending | undefined;

  constructor(source: ReadableStream<Chunk>, graceMs: number, observer: Observer) {
    this.#reader = source.getReader();
    this.#graceMs = graceMs;
    this.#observer = observer;
    const start = (controller: ReadableStreamDefaultController<Chunk>): void => {
      this.#controller = controller;
    };
    this.readable = new ReadableStream(
      { start, pull: () => this.#pull(), cancel: (reason) => this.#cancel(reason) },
      { highWaterMark: 0 },
    );
  }

  /** Whether the reader has had all the bytes that `content-length` promised. */
  get isSent(): boolean {
    return this.#sentBytes === this.#promisedBytes;
  }

  /** A server that knows the length may stop reading there, so the relay then reads the source's end itself. */
  expectLength(bytes: number): void {
    if (this.#promisedBytes !== undefined) return;
    this.#promisedBytes = bytes;
    if (this.isSent) this.#pull();
  }

  /** Whether a reader has yet to get its last byte, or its end. */
  get isUnfinished(): boolean {
    return !this.#hasEnded() && !this.isSent;
  }

  holdEnd(ending: Ending): void {
    this.#ending = ending;
  }

  /** Gives up unless there is a first read within the grace period. */
  expectReader(): void {
    if (this.#state === 'unread') this.#timer ??= setTimeout(this.#observer.abandoned, this.#graceMs);
  }

  /** Cancels the source, if it has not ended. */
  stop(reason?: unknown): void {
    if (this.#hasEnded()) return;
    this.#moveTo('ended');
    this.#reader.cancel(reason).catch(this.#observer.failed).then(this.#observer.ended);
  }

  async #pull(): Promise<void> {
    if (!this.#hasEnded()) {
      this.#moveTo('read');
      if (this.isSent) this.#timer = setTimeout(() => this.stop(), this.#graceMs);
    }
    try {
      const { done, value } = await this.#reader.read();
      const sentBytes = this.#sentBytes + ((value as Uint8Array | undefined)?.byteLength ?? Number.NaN);
      const isLast = done || sentBytes >= (this.#promisedBytes as number);
      if (isLast && this.#ending && !this.#hasEnded()) await this.#ending.beforeEnd();
      // A body that was cut short must not look complete to whoever still reads it.
      if (this.#hasEnded() && !this.isSent)
        throw new DOMException('The response was abandoned.', 'AbortError');
      if (done) this.#close();
      else if (!this.#controller) this.stop();
      else {
        this.#moveTo('read');
        this.#sentBytes = sentBytes;
        this.#controller.enqueue(value);
        if (this.isSent) await this.#pull();
      }
    } catch (error) {
      if (this.#ending && !this.isSent) await this.#ending.beforeBreak();
      this.#controller?.error(error);
      if (!this.#hasEnded()) this.#observer.failed(error);
      // After a failed commit, the source may still be open.
      if (this.#ending) this.#reader.cancel(error).catch(ignore);
      this.#end();
    }
  }

  #cancel(reason: unknown): void {
    this.#controller = undefined;
    if (this.isSent) return;
    if (!this.#hasEnded()) this.#observer.abandoned();
    this.stop(reason);
  }

  #close(): void {
    this.#controller?.close();
    this.#controller = undefined;
    this.#end();
  }

  #end(): void {
    if (this.#hasEnded()) return;
    this.#moveTo('ended');
    this.#observer.ended();
  }

  #hasEnded(): boolean {
    return this.#state === 'ended';
  }

  #moveTo(state: 'read' | 'ended'): void {
    this.#state = state;
    clearTimeout(this.#timer);
  }
}
