// Makes a Node response wait for the commit, at the call that would complete the response.
import type { ServerResponse } from 'node:http';
import { SUCCESS_HEADERS } from '../shared/success-headers.ts';
import { type Body, hasNoBody, isHttp2, promisesNothing } from './body.ts';
import { keepLastByte } from './last-byte.ts';
import { seemSent } from './seem-sent.ts';

type Method = 'writeHead' | 'flushHeaders' | 'write' | 'end';

export interface Keeper {
  commitBefore(status: number): Promise<void> | undefined;
  /** Has the framework answer with `error`. False if it cannot. */
  answerWith(error: unknown): boolean;
  failLate(error: unknown): void;
  retain(): void;
  release(): void;
}

/** A call that waits. If the commit fails it is never made, and its `callback` gets the error. */
interface Waiting {
  run(): unknown;
  readonly callback?: ((error: unknown) => void) | undefined;
}

export class Gate {
  readonly #res: ServerResponse;
  readonly #body: Body;
  readonly #keeper: Keeper;
  #waiting: Waiting[] | undefined;
  #hasWaited = false;
  #isAnsweringError = false;

  constructor(res: ServerResponse, body: Body, keeper: Keeper) {
    this.#res = res;
    this.#body = body;
    this.#keeper = keeper;
    if (body.isUncounted) keepLastByte(res);
    for (const method of ['writeHead', 'flushHeaders', 'write', 'end'] as const) this.#guard(method);
  }

  /** Calls `run` now or, if the response is waiting, once it has gone on. After a failed commit it is not called. */
  afterwards(run: () => void): void {
    if (this.#waiting) this.#waiting.push({ run });
    else run();
  }

  /** Ends a response that has been given its last byte, for a handler that will not. */
  finish(): void {
    if (this.#hasWaited) this.afterwards(() => this.#res.writableEnded || this.#res.end());
  }

  #guard(method: Method): void {
    const res = this.#res;
    const original = res[method];
    if (!original) return;
    const guarded = (...args: unknown[]): unknown => {
      const run = (): unknown => Reflect.apply(original, res, args);
      if (method === 'writeHead' && this.#isAnsweringError) return withNoNewCookie(res, run);
      if (!this.#waiting && this.#completes(method, args)) this.#wait(method, args);
      if (!this.#waiting) return run();
      this.#waiting.push({ run, callback: args.find((each) => typeof each === 'function') as () => void });
      return method === 'write' ? true : res;
    };
    res[method] = guarded as never;
  }

  /** HTTP/1 sends a head with the first bytes of the body, or when it is flushed. HTTP/2 sends it at once. */
  #completes(method: Method, args: readonly unknown[]): boolean {
    const res = this.#res;
    switch (method) {
      case 'writeHead':
        return isHttp2(res) && (hasNoBody(res, args[0] as number) || promisesNothing(res, args.at(-1)));
      case 'flushHeaders':
        return hasNoBody(res) || this.#body.isCompletedBy([]);
      case 'write':
        return hasNoBody(res) ? isHttp2(res) : this.#body.isCompletedBy(args);
      case 'end':
        return !isRefusedByNode(res, args);
    }
  }

  #wait(method: Method, args: readonly unknown[]): void {
    const res = this.#res;
    const committing = this.#keeper.commitBefore(
      method === 'writeHead' ? (args[0] as number) : res.statusCode,
    );
    if (!committing) return;
    // Only `end` can be replaced by an error: a stream would go on writing into the error's body.
    const canAnswer = method === 'end' && !res.headersSent;
    const restore = seemSent(res, method === 'end');
    const waiting: Waiting[] = [];
    this.#waiting = waiting;
    this.#hasWaited = true;
    const open = (): void => {
      this.#waiting = undefined;
      restore();
    };
    const goOn = (): void => {
      open();
      try {
        for (const { run } of waiting) run();
      } catch (error) {
        this.#cut(error);
      }
    };
    const refuse = (error: unknown): void => {
      open();
      if (!(canAnswer && this.#answer(error))) this.#cut(error);
      for (const { callback } of waiting) callback?.(error);
    };
    committing.then(goOn, (error) => {
      // The error handlers may use the scope, and `drain` must wait for them, even if the client has left.
      this.#keeper.retain();
      // A later turn: Express may have put off its 404 for `res.json(x); next()`, which must still find the head sent.
      setTimeout(() => {
        refuse(error);
        this.#keeper.release();
      });
    });
  }

  #answer(error: unknown): boolean {
    const res = this.#res;
    for (const name of SUCCESS_HEADERS) if (res.getHeader(name) !== undefined) res.removeHeader(name);
    this.#isAnsweringError = true;
    res.statusCode = 500;
    if (!isHttp2(res)) res.statusMessage = '';
    return this.#keeper.answerWith(error);
  }

  #cut(error: unknown): void {
    this.#keeper.failLate(error);
    this.#res.destroy();
  }
}

/** Whether `res.end` is about to throw. The framework then answers with an error, so nothing may be stored. */
function isRefusedByNode(res: ServerResponse, [chunk, encoding]: readonly unknown[]): boolean {
  if (chunk && !['string', 'function'].includes(typeof chunk) && !ArrayBuffer.isView(chunk)) return true;
  if (chunk && typeof chunk === 'string' && encoding && typeof encoding === 'string') {
    if (!Buffer.isEncoding(encoding)) return true;
  }
  if (res.headersSent || isHttp2(res)) return false;
  return res.statusCode < 100 || res.statusCode > 999 || /[^\t -~\x80-\xff]/.test(res.statusMessage ?? '');
}

/** Session middleware sets its cookie only as the head is written, from what the handler of the success left. */
function withNoNewCookie(res: ServerResponse, writeHead: () => unknown): unknown {
  const { setHeader } = res;
  res.setHeader = (name, value) => (/^set-cookie$/i.test(name) ? res : setHeader.call(res, name, value));
  try {
    return writeHead();
  } finally {
    res.setHeader = setHeader;
  }
}
