// The lifetime for Express and Fastify. They pass a request along by callbacks, and never say when a plain
// handler has finished with it.
import type { ServerResponse } from 'node:http';
import type { Container } from '../../types/public/container.ts';
import { isCutShort } from '../shared/shutdown.ts';
import { addOnce, afterEnd } from './closing.ts';
import { ResponseLifetime } from './response-lifetime.ts';

/**
 * If the client leaves while a plain handler may still be at work, the scope lasts until `res.end` is called,
 * or for `graceMs`.
 */
export abstract class ChainLifetime<Req> extends ResponseLifetime<Req> {
  /** The wrapped handler that has the request now, if it is still running. */
  #current: object | undefined;
  /** Whether the request was last seen going on to code that is not wrapped. */
  #isPassedOn = false;
  /** Whether code that is not wrapped has taken the scope. */
  #isLent = false;
  #expectsEnd = true;
  #endGrace: (() => void) | undefined;

  override lend(): Container {
    if (!this.#current) this.#isLent = true;
    return super.lend();
  }

  /** `call` is any object that stands for this call of a handler. */
  beginHandler(call: object): void {
    this.retain();
    this.#current = call;
    this.#isPassedOn = false;
  }

  endHandler(call: object): void {
    if (this.#current === call) this.#current = undefined;
    if (!this.#isInUse) this.#endGrace?.();
    this.release();
  }

  passOn(): void {
    this.#current = undefined;
    this.#isPassedOn = true;
  }

  /** Says that the plain code has finished, and that `res.end` will not be called if the client leaves. */
  expectNoEnd(): void {
    this.#expectsEnd = false;
    queueMicrotask(() => this.#endGrace?.());
  }

  protected override afterResponse(): void {
    const { res } = this;
    if (this.#isInUse && res && this.mayStillEnd(res)) this.#waitForEnd(res);
    else this.release();
  }

  #waitForEnd(res: ServerResponse): void {
    const { adapter } = this;
    this.#endGrace = addOnce(adapter.open.graces, () => {
      clearTimeout(timer);
      this.release();
    });
    const timer = setTimeout(this.#endGrace, adapter.graceMs);
    afterEnd(res, this.#endGrace);
  }

  /** A response that has asked for the commit has been ended, or has been given its last byte. */
  protected mayStillEnd(res: ServerResponse): boolean {
    return !(res.writableEnded || this.hasAnswered || this.isDelivered || isCutShort(res));
  }

  /** A wrapped handler that is running counts, since it may yet pass the request on. */
  get #isInUse(): boolean {
    return this.#expectsEnd && (this.#isLent || this.#isPassedOn || this.#current !== undefined);
  }
}
