// A lifetime that only handlers, held work and streams retain: a fetch server does not say when a response is over.
import { failure } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import { isThenable } from '../../values/plain.ts';
import type { Adapter } from '../shared/adapter.ts';
import { RequestLifetime } from '../shared/lifetime.ts';
import { Relay } from './relay.ts';

/** What Cloudflare Workers and similar hosts pass with a request. */
export interface HostContext {
  waitUntil(work: Promise<unknown>): unknown;
}

const EVENT_STREAM = /^\s*text\/event-stream\s*(;|$)/i;
const NETWORK_ERROR = 0;
const UPGRADED = 101;

export const isEventStream = (response: Response): boolean =>
  EVENT_STREAM.test(response.headers?.get('content-type') ?? '');

export class FetchLifetime<Req> extends RequestLifetime<Req> {
  readonly #raw: Request;
  // Taken at once, because on Deno a signal that is first read after the client has left is not yet aborted.
  readonly #client: AbortSignal;
  #streams: Set<Relay> | undefined;
  #running = 0;
  #isWatching = false;

  constructor(adapter: Adapter<Req>, request: Req, raw: Request, host: HostContext | undefined) {
    super(adapter, request, adapter.waitUntil ?? (host && ((disposed) => host.waitUntil(disposed))));
    this.#raw = raw;
    this.#client = raw.signal;
  }

  override get signal(): AbortSignal {
    this.#watchClient();
    return super.signal;
  }

  /** Retains the lifetime while `call` runs and `respond` takes its result. An error becomes a rejection. */
  handle<Result>(call: () => unknown, respond: (result: never) => Result): Result | Promise<Result> {
    this.retain();
    this.#running++;
    const resolve = (result: unknown): Result => {
      try {
        return respond(result as never);
      } catch (error) {
        throw this.caught(error);
      } finally {
        this.#settle();
      }
    };
    const reject = (thrown: unknown): never => {
      const error = this.threw(thrown);
      this.#settle();
      throw error;
    };
    let result: unknown;
    try {
      result = call();
    } catch (error) {
      result = Promise.reject(error);
    }
    return isThenable(result) ? Promise.resolve(result).then(resolve, reject) : resolve(result);
  }

  /** As `caught`, for a handler whose streams will now never be sent. */
  threw(thrown: unknown): unknown {
    const error = this.caught(thrown);
    this.#stopStreams(error);
    return error;
  }

  /** Judges a response and gives the one to send: a copy, if its body `isStream` and is not held yet. */
  respond(response: Response | undefined, isStream: (response: Response) => boolean): Response | undefined {
    const status = response?.status;
    // Deno aborts the request that it upgrades.
    if (this.#client.aborted && status !== UPGRADED) this.#abandon();
    if (status === NETWORK_ERROR) this.fail();
    else if (status) this.judgeStatus(status);
    // Some servers send a response faster if nobody has asked for its body.
    if (!response || !(this.#streams?.size || isStream(response)) || !response.body) return response;

    const held = [...(this.#streams ?? [])].find(({ readable }) => readable === response.body);
    const relay = held ?? (isStream(response) ? this.#relay(response.body) : undefined);
    const length = response.headers.get('content-length');
    if (length) relay?.expectLength(Number(length));
    return relay && !held ? new Response(relay.readable as ReadableStream, response) : response;
  }

  stream<Chunk>(source: ReadableStream<Chunk>): ReadableStream<Chunk> {
    if (typeof source?.getReader !== 'function' || source.locked) {
      const given = source?.locked ? 'one that is locked' : typeOf(source);
      throw failure('DEFINITION', [], `stream needs a ReadableStream, not ${given}.`);
    }
    return this.#relay(source).readable;
  }

  #relay<Chunk>(source: ReadableStream<Chunk>): Relay<Chunk> {
    this.assertOngoing();
    const relay = new Relay(source, this.adapter.graceMs, {
      abandoned: () => this.#abandon(),
      failed: (error) => this.fail(error),
      ended: () => {
        this.#streams?.delete(relay);
        this.release();
      },
    });
    this.retain();
    this.#streams ??= new Set();
    this.#streams.add(relay);
    this.#watchClient();
    if (this.#running === 0) relay.expectReader();
    return relay;
  }

  #settle(): void {
    if (--this.#running === 0 && this.#streams?.size && !this.#client.aborted) {
      // Hono drops the body of a response to HEAD, and neither reads nor cancels it.
      if (this.#raw.method === 'HEAD') this.#stopStreams();
      else for (const relay of this.#streams) relay.expectReader();
    }
    this.release();
  }

  #watchClient(): void {
    // Deno also aborts a request that it has answered in full, which is not a client leaving.
    const onAbort = (): void => {
      if ([...(this.#streams ?? [])].some((relay) => !relay.isSent)) this.#abandon();
      else if (this.#running > 0) this.abort();
    };
    if (this.#client.aborted) onAbort();
    else if (!this.#isWatching) this.#client.addEventListener('abort', onAbort);
    this.#isWatching = true;
  }

  #abandon(): void {
    this.fail();
    this.abort();
    this.#stopStreams();
  }

  #stopStreams(reason?: unknown): void {
    if (!this.#streams?.size) return;
    // A source may be waiting for the signal, and could not finish cancelling without it.
    this.abort();
    for (const relay of this.#streams) relay.stop(reason);
  }
}
