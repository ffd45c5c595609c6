// A Fastify request's lifetime. A whole body waits for the commit in `onSend`, where an error can still take its place.
import { type ServerResponse, validateHeaderName, validateHeaderValue } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Adapter } from '../shared/adapter.ts';
import { SUCCESS_HEADERS } from '../shared/success-headers.ts';
import { ChainLifetime } from './chain-lifetime.ts';
import { seemSent } from './seem-sent.ts';

export function isStream(payload: unknown): boolean {
  const { pipe, getReader, body } = Object(payload);
  return Boolean(pipe ?? getReader ?? body?.getReader);
}

/** Gives a function that says whether `reply.send` has been called since. */
export function watchSend(reply: FastifyReply): () => boolean {
  const { send } = reply;
  let hasSent = false;
  const watched = (...args: unknown[]): FastifyReply => {
    hasSent = true;
    return Reflect.apply(send, reply, args);
  };
  reply.send = watched;
  return () => hasSent;
}

export class FastifyLifetime extends ChainLifetime<FastifyRequest> {
  /** Whether `reply.send` has been called. It is watched only once there is something to commit. */
  hasSent: (() => boolean) | undefined;
  readonly #reply: FastifyReply;

  constructor(adapter: Adapter<FastifyRequest>, request: FastifyRequest, reply: FastifyReply) {
    super(adapter, request, request.raw, reply.raw);
    this.#reply = reply;
  }

  /** The last `onSend` hook. A stream passes, and waits for the commit at its end. */
  beforeSend(payload: unknown, next: (error?: never) => void): void {
    const status = statusOfWhole(payload, this.#reply);
    const committing = status !== undefined && hasValidHeaders(this.#reply) && this.commitBefore(status);
    if (committing) this.#waitFor(committing, next);
    else next();
  }

  #waitFor(committing: Promise<void>, next: (error?: never) => void): void {
    const reply = this.#reply;
    const restore = seemSent(reply.raw, true);
    const goOn = (error?: unknown): void => {
      restore();
      if (error) {
        for (const name of SUCCESS_HEADERS) if (reply.hasHeader(name)) reply.removeHeader(name);
        reply.code(500);
      }
      next(error as never);
    };
    // Fastify leaves it to the caller of `next` to answer what that throws.
    committing.then(goOn, goOn).catch((error) => reply.send(error));
  }

  /**
   * Only a stream or a hijacked reply waits in the raw response, and Fastify can answer neither with an error.
   */
  answerWith(): boolean {
    return false;
  }

  protected override expectCommit(): void {
    super.expectCommit();
    this.hasSent = watchSend(this.#reply);
  }

  /** Nobody ends the response of a connection that has become a WebSocket. */
  protected override mayStillEnd(res: ServerResponse): boolean {
    return super.mayStillEnd(res) && !(this.request.headers.upgrade && this.#reply.sent);
  }
}

/** Node looks at Fastify's headers only as it sends them, which would turn a stored success into an error. */
function hasValidHeaders(reply: FastifyReply): boolean {
  try {
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (!name.startsWith(':')) validateHeaderName(name);
      validateHeaderValue(name, String(value));
    }
    return true;
  } catch {
    return false;
  }
}

/** The status of a whole body. `undefined` for a stream, or for a payload that Fastify is about to refuse. */
function statusOfWhole(payload: unknown, reply: FastifyReply): number | undefined {
  const isPlain = payload === undefined || payload === null || typeof payload === 'string';
  if (isPlain || ArrayBuffer.isView(payload)) return reply.statusCode;
  const { body, status } = payload as Response;
  return body === null ? status : undefined;
}
