import type { Host } from './host.ts';
import { type Relay, relay } from './relay.ts';
import { isThenable, Visit } from './visit.ts';

type Handler = (services: never, request: Request, ...rest: unknown[]) => unknown;

const EVENT_STREAM = /^\s*text\/event-stream\s*(;|$)/i;
const NETWORK_ERROR = 0;
const UPGRADED = 101;

/** A visit that only handlers, held work and streams retain: a fetch server does not say when a response is over. */
export class FetchVisit extends Visit<Request> {
  // Taken at once, because on Deno a signal that is first read after the client has left is not yet aborted.
  readonly #client: AbortSignal;
  #streams: Set<Relay> | undefined;
  #running = 0;
  #isWatching = false;

  constructor(host: Host<Request>, request: Request) {
    super(host, request);
    this.#client = request.signal;
  }

  override get signal(): AbortSignal {
    this.#watchClient();
    return super.signal;
  }

  handle(handler: Handler, rest: unknown[]): unknown {
    this.retain();
    this.#running++;
    let result: unknown;
    try {
      result = this.run(handler, (services) => handler(services, this.request, ...rest));
    } catch (error) {
      result = Promise.reject(error);
    }
    if (!isThenable(result)) return this.#respond(result as Response | undefined);
    return Promise.resolve(result).then(
      (response) => this.#respond(response as Response | undefined),
      (thrown) => {
        const error = this.caught(thrown);
        this.#stopStreams(error);
        this.#settle();
        throw error;
      },
    );
  }

  stream<Chunk>(source: ReadableStream<Chunk>): ReadableStream<Chunk> {
    this.assertOngoing();
    const stream = relay(source, {
      cancelled: () => this.#abandon(),
      failed: (error) => this.fail(error),
      ended: () => {
        this.#streams?.delete(stream);
        this.release();
      },
    });
    this.retain();
    this.#streams ??= new Set();
    this.#streams.add(stream);
    this.#watchClient();
    if (this.#running === 0) this.#expectReaders();
    return stream.readable;
  }

  #respond(response: Response | undefined): Response | undefined {
    try {
      const status = response?.status;
      // Deno aborts the request that it upgrades.
      if (this.#client.aborted && status !== UPGRADED) this.#abandon();
      if (status === NETWORK_ERROR || (status && status >= 500)) this.fail();
      const body = EVENT_STREAM.test(response?.headers?.get('content-type') ?? '') && response?.body;
      if (!body || [...(this.#streams ?? [])].some(({ readable }) => readable === body)) return response;
      return new Response(this.stream(body), response);
    } finally {
      this.#settle();
    }
  }

  #settle(): void {
    if (--this.#running === 0 && this.#streams?.size && !this.#client.aborted) {
      // Hono drops the body of a response to HEAD, and neither reads nor cancels it.
      if (this.request.method === 'HEAD') this.#stopStreams();
      else this.#expectReaders();
    }
    this.release();
  }

  #expectReaders(): void {
    for (const stream of this.#streams ?? []) {
      stream.expectReadWithin(this.host.graceMs, () => this.#abandon());
    }
  }

  #watchClient(): void {
    // Deno also aborts a request that it has answered in full, which is not a client leaving.
    const onAbort = (): void => {
      if (this.#streams?.size) this.#abandon();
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
    for (const stream of this.#streams) stream.stop(reason);
  }
}
