// A lifetime that a Node response retains until it is over, and whose outcome that response decides.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Adapter } from '../shared/adapter.ts';
import { RequestLifetime } from '../shared/lifetime.ts';
import { isCutShort } from '../shared/shutdown.ts';
import { Body } from './body.ts';
import { hidesBreaks, showBreaks } from './break-off.ts';
import { addOnce, onceOver } from './closing.ts';
import { Gate, type Keeper } from './gate.ts';

/** The codes of the errors that tell a stream that its client has left. */
const LOST = ['ERR_STREAM_PREMATURE_CLOSE', 'ECONNRESET', 'ECONNABORTED', 'EPIPE'];

export abstract class ResponseLifetime<Req> extends RequestLifetime<Req> implements Keeper {
  protected readonly res: ServerResponse | undefined;
  readonly #body: Body | undefined;
  #gate: Gate | undefined;
  #releaseMock: (() => void) | undefined;

  constructor(adapter: Adapter<Req>, request: Req, req: IncomingMessage, res: ServerResponse | undefined) {
    super(adapter, request);
    this.res = res;
    this.#body = res && new Body(res, req.socket);
    this.retain();
    let hasBegun = false;
    const isReal = onceOver(req.socket, res, (isEnded) => {
      this.#judge(isEnded || this.isDelivered);
      // If the response is over already, wait until the caller of this constructor has retained the lifetime.
      if (hasBegun) this.#letGo();
      else queueMicrotask(() => this.#letGo());
    });
    hasBegun = true;
    if (!isReal) this.#releaseMock = addOnce(adapter.open.mocks, () => this.release());
  }

  abstract answerWith(error: unknown): boolean;

  /** Calls `run` now or, if the response is waiting for the commit, once that has succeeded. */
  afterCommit(run: () => void): void {
    if (this.#gate) this.#gate.afterwards(run);
    else run();
  }

  /**
   * Reports an error that a handler threw after its response asked for the commit. The framework would drop the
   * connection for it, although the work is stored. False if the error is the framework's to answer.
   */
  takeLate(error: unknown): boolean {
    if (!this.hasAnswered || !this.isHeadSent) return false;
    this.failLate(error);
    this.#gate?.finish();
    return true;
  }

  override caught(thrown: unknown): unknown {
    const error = super.caught(thrown);
    if (this.res && this.#gate && hidesBreaks(this.res)) this.breakIfBegun();
    return error;
  }

  /** Breaks off a response that has begun, and whose work will now not be stored. */
  breakIfBegun(): void {
    if (this.#gate && this.isHeadSent && !this.hasAnswered && !this.res?.writableEnded) this.res?.destroy();
  }

  override commitBefore(status: number): Promise<void> | undefined {
    if (isCutShort(this.res)) this.abandon();
    return super.commitBefore(status);
  }

  override fail(error?: unknown): void {
    // A client that has every byte may leave before the stream has ended, which is no failure.
    if (!(this.isDelivered && LOST.includes((error as { code: string } | undefined)?.code as string))) {
      super.fail(error);
    }
  }

  protected get isDelivered(): boolean {
    return this.#body?.isDelivered === true;
  }

  protected override get isHeadSent(): boolean {
    return this.res?.headersSent === true;
  }

  protected override expectCommit(): void {
    if (!this.res || !this.#body || this.res.writableEnded) return;
    this.#body.expectCommit();
    showBreaks(this.res, () => this.abandon());
    this.#gate = new Gate(this.res, this.#body, this);
  }

  protected afterResponse(): void {
    this.release();
  }

  #judge(isComplete: boolean): void {
    if (!this.res) this.abort();
    else if (isComplete && !isCutShort(this.res)) this.judgeStatus(this.res.statusCode);
    else this.abandon();
  }

  #letGo(): void {
    if (this.#releaseMock) this.#releaseMock();
    else this.afterResponse();
  }
}
