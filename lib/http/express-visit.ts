import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Container } from '../types/container.ts';
import { afterEnd, isClosed, onceClosed } from './closing.ts';
import type { Host } from './host.ts';
import { isThenable, Visit } from './visit.ts';

type Next = (error?: unknown) => void;
export type Handler = (services: never, req: never, res: never, next: Next) => unknown;

/** A visit that the response retains until it has closed and no plain handler can still be at work on it. */
export class ExpressVisit extends Visit<IncomingMessage> {
  readonly #res: ServerResponse | undefined;
  /** The `handle` call that has the request now, if it is still running. */
  #current: Next | undefined;
  /** Whether the request was last seen going on to handlers that `handle` does not wrap. */
  #isPassedOn = false;
  /** Whether such a handler has taken the scope. */
  #isLent = false;
  #grace: ReturnType<typeof setTimeout> | undefined;

  constructor(host: Host<IncomingMessage>, req: IncomingMessage, res: ServerResponse | undefined) {
    super(host, req);
    this.#res = res;
    this.retain();
    if (isClosed(req, res)) {
      this.#judge();
      // Whoever began this visit has yet to retain it.
      queueMicrotask(() => this.#letGo());
    } else {
      onceClosed(req, res, () => {
        this.#judge();
        this.#letGo();
      });
    }
  }

  lend(): Container {
    if (!this.#current) this.#isLent = true;
    return this.container;
  }

  handle(handler: Handler, res: ServerResponse, next: Next): void {
    const pass: Next = (error) => {
      const isError = Boolean(error) && error !== 'route' && error !== 'router';
      if (isError) this.fail(error);
      // After the headers, all that Express does about an error is to drop the connection.
      if (!(isError && res.headersSent)) {
        this.#current = undefined;
        this.#isPassedOn = true;
      }
      next(error);
    };
    const settle = (): void => {
      if (this.#current === pass) this.#current = undefined;
      if (!this.#isInUse) this.#endGrace();
      this.release();
    };
    const reject = (thrown: unknown): void => {
      try {
        // To Express a falsy error means "go on", which would let a request past a guard that threw.
        pass(this.caught(thrown || new Error('A handler failed without giving an error.')));
      } finally {
        settle();
      }
    };

    this.retain();
    this.#current = pass;
    this.#isPassedOn = false;
    let result: unknown;
    try {
      result = this.run(handler, (services) => handler(services, this.request as never, res as never, pass));
    } catch (error) {
      reject(error);
      return;
    }
    if (isThenable(result)) Promise.resolve(result).then(settle, reject);
    else settle();
  }

  #judge(): void {
    const res = this.#res;
    // A body that the client cut short counts as written: only the socket's error tells.
    const isFinished = res?.closed && res.writableFinished && !this.request.socket?.errored;
    if (res && (!isFinished || res.statusCode >= 500)) this.fail();
    if (!isFinished) this.abort();
  }

  /** A `handle` call that is running counts, since it may yet pass the request on. */
  get #isInUse(): boolean {
    return this.#isLent || this.#isPassedOn || this.#current !== undefined;
  }

  #letGo(): void {
    const res = this.#res;
    if (res && !res.writableEnded && this.#isInUse) {
      this.#grace = setTimeout(() => this.#endGrace(), this.host.graceMs);
      // Not at once: the handler's next line may still call `hold`.
      afterEnd(res, () => queueMicrotask(() => this.#endGrace()));
    } else this.release();
  }

  #endGrace(): void {
    if (this.#grace === undefined) return;
    clearTimeout(this.#grace);
    this.#grace = undefined;
    this.release();
  }
}
