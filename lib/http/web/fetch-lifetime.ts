// The lifetime for fetch and Hono. Such a server does not say when a response is over, so only handlers, held
// work and streams retain the lifetime.
import { failure } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import { isThenable } from '../../values/plain.ts';
import type { Adapter } from '../shared/adapter.ts';
import { RequestLifetime } from '../shared/lifetime.ts';
import { type Resettable, resetIfHttp10 } from '../shared/reset.ts';
import { type Ending, Relay } from './relay.ts';
import { hasWholeBody } from './whole-body.ts';
import { isWorkerd, withLength } from './workerd.ts';

/** What Cloudflare Workers and similar hosts pass with a request. */
export interface HostContext {
  waitUntil(work: Promise<unknown>): unknown;
}

const EVENT_STREAM = /^\s*text\/event-stream\s*(;|$)/i;
const NETWORK_ERROR = 0;
const UPGRADED = 101;
const CLIENT_HAS_LEFT = 499;
/** Hono's Node server takes a stream that breaks within its first turn or two for one that is complete. */
const BREAK_DELAY_MS = 10;

/** How an adapter's framework passes a response on. */
export interface Exchange {
  /** Gives the response that a handler's result stands for. */
  take(result: never): Response | undefined;
  /** Whether a body is known to be a stream that keeps the scope. */
  isStream(response: Response): boolean;
  /** Gives the value that the handler must return for `response` to be sent. */
  give(response: Response | undefined, result: never): unknown;
  /** The commit has failed, and its error is about to be thrown. */
  refuse?(): void;
}

export const isEventStream = (response: Response): boolean =>
  EVENT_STREAM.test(response.headers?.get('content-type') ?? '');

export class FetchLifetime<Req> extends RequestLifetime<Req> {
  readonly #raw: Request;
  /** What the host passes after the request. Hono's Node server has its response there. */
  readonly #env: unknown;
  // Taken at once, because on Deno a signal that is first read after the client has left is not yet aborted.
  readonly #client: AbortSignal;
  #streams: Set<Relay> | undefined;
  #running = 0;
  #isWatching = false;
  #isAbandoned = false;

  constructor(
    adapter: Adapter<Req>,
    request: Req,
    raw: Request,
    host: HostContext | undefined,
    env: unknown,
  ) {
    super(adapter, request, adapter.waitUntil ?? (host && ((disposed) => host.waitUntil(disposed))));
    this.#raw = raw;
    this.#env = env;
    this.#client = raw.signal;
  }

  override get signal(): AbortSignal {
    this.#watchClient();
    return super.signal;
  }

  /**
   * Retains the lifetime while `call` runs and its response is judged. An error becomes a rejection. Only the
   * outermost call commits, since the code around any other may still fail.
   */
  handle(call: () => unknown, exchange: Exchange): unknown {
    this.retain();
    const isOutermost = this.#running++ === 0;
    if (isOutermost) this.expectAnswer();
    const reject = (thrown: unknown): never => {
      const error = this.threw(thrown);
      this.#settle();
      throw error;
    };
    const resolve = (result: unknown): unknown => {
      const send = (response: Response | undefined): unknown => {
        const given = exchange.give(response, result as never);
        this.#settle();
        return given;
      };
      try {
        const response = this.#judge(exchange.take(result as never), exchange);
        if (!isOutermost || !this.mayCommit(this.#running)) return send(response);
        return this.#commitFor(response)
          .then(send)
          .catch((error) => {
            exchange.refuse?.();
            return reject(error);
          });
      } catch (error) {
        return reject(error);
      }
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

  /** Gives the response to send: a copy, if its body is a stream that is not held yet. */
  #judge(response: Response | undefined, { isStream }: Exchange): Response | undefined {
    const status = response?.status;
    // Deno aborts the request that it upgrades.
    if (this.#client.aborted && status !== UPGRADED) this.#abandon();
    if (status === NETWORK_ERROR) this.fail();
    else if (status) this.judgeStatus(status);
    // Some servers send a response faster if nobody has asked for its body.
    if (!response || !(this.#streams?.size || isStream(response)) || !response.body) return response;
    return isStream(response) || this.#relayOf(response) ? this.#relayed(response) : response;
  }

  /** A whole body waits here for the commit. A stream leaves at once, and waits at its end. */
  async #commitFor(response: Response | undefined): Promise<Response | undefined> {
    const status = response?.status ?? UPGRADED;
    const sent = response?.body ? await this.#wholeOrRelayed(response) : response;
    if (this.#isAbandoned && this.hasCommitter && status < 400) {
      // The work is rolled back, and an aborted signal is no proof that nobody will read the answer.
      return new Response(null, { status: CLIENT_HAS_LEFT });
    }
    const relay = sent && this.#relayOf(sent);
    if (!sent || !relay?.isUnfinished) {
      await this.commitBefore(status);
      return sent;
    }
    relay.holdEnd(this.#endingFor(status));
    const length = sent.headers.get('content-length');
    return length && isWorkerd() ? withLength(sent, Number(length)) : sent;
  }

  async #wholeOrRelayed(response: Response): Promise<Response> {
    // The stream is about to be cancelled. workerd would still read it, and answer with that error.
    if (this.#raw.method === 'HEAD') return this.#relayOf(response) ? new Response(null, response) : response;
    if (!this.#relayOf(response) && (await hasWholeBody(response))) return response;
    const relayed = this.#relayed(response);
    const canBreak = !isWorkerd() || relayed.headers.has('content-length');
    // A stream that could not show a failed commit is read to its end first. An event stream may have no end.
    if (canBreak || !this.hasCommitter || isEventStream(relayed)) return relayed;
    return new Response(await relayed.arrayBuffer(), relayed);
  }

  #endingFor(status: number): Ending {
    return {
      beforeEnd: () =>
        this.commitBefore(status)?.catch((error) => {
          this.failLate(error);
          throw error;
        }),
      beforeBreak: async () => {
        await new Promise((resolve) => setTimeout(resolve, BREAK_DELAY_MS));
        resetIfHttp10((this.#env as { outgoing?: Resettable } | undefined)?.outgoing);
      },
    };
  }

  #relayOf({ body }: Response): Relay | undefined {
    return [...(this.#streams ?? [])].find(({ readable }) => readable === body);
  }

  /** `response`, or a copy whose body goes through a relay. */
  #relayed(response: Response): Response {
    const held = this.#relayOf(response);
    const relay = held ?? this.#relay(response.body as ReadableStream);
    const length = response.headers.get('content-length');
    if (length) relay.expectLength(Number(length));
    return held ? response : new Response(relay.readable as ReadableStream, response);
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
    this.#isAbandoned = true;
    this.abandon();
    this.#stopStreams();
  }

  #stopStreams(reason?: unknown): void {
    if (!this.#streams?.size) return;
    // A source may be waiting for the signal, and could not finish cancelling without it.
    this.abort();
    for (const relay of this.#streams) relay.stop(reason);
  }
}
