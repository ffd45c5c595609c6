// The life of one request's scope once it is open: who still uses it, its outcome, its commit and its disposal.

import { failure } from '../../errors/error.ts';
import type { Adapter } from './adapter.ts';
import {
  commitWithin,
  disposeScope,
  hasCommitted,
  hasCommitter,
  mayGetCommitter,
  type Outcome,
} from './core.ts';
import { ScopeOpener } from './opener.ts';

/**
 * The response, a handler, held work, a stream and the picker may each still use the scope. Each retains the
 * lifetime, and the last to release it disposes the scope.
 */
export class RequestLifetime<Req> extends ScopeOpener<Req> {
  #controller: AbortController | undefined;
  #outcome: Outcome | undefined;
  /**
   * Whether the failure came from work that the response does not know of. The response may then still claim
   * success.
   */
  #isFailureHidden = false;
  #status = 0;
  #hasAnswered = false;
  /** The commit that a response has asked for, until it has ended. */
  #committing: Promise<void> | undefined;
  #onDisposed: (() => void) | undefined;
  #holders = 0;
  #isAborted = false;
  #isOver = false;

  constructor(adapter: Adapter<Req>, request: Req, waitUntil = adapter.waitUntil) {
    super(adapter, request);
    // Called at once, because a host may also stop a handler whose client has left.
    waitUntil?.(
      new Promise((resolve) => {
        this.#onDisposed = resolve;
      }),
      request,
    );
    adapter.open.add();
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  get hasFailed(): boolean {
    return this.#outcome !== undefined;
  }

  /** Whether a response has asked for the commit. From then on the commit alone decides what the client hears. */
  protected get hasAnswered(): boolean {
    return this.#hasAnswered;
  }

  get hasCommitter(): boolean {
    return hasCommitter(this.scope);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  /** Tells services that the client has left. */
  abort(): void {
    this.#isAborted = true;
    this.#controller?.abort();
  }

  /** Makes the outcome a failure. The first error is the one that disposers see. */
  fail(error?: unknown): void {
    if (this.#isOver || this.#outcome?.error !== undefined) return;
    this.#outcome = error === undefined ? { failed: true } : { failed: true, error };
  }

  /** The user's `fail`. It throws if it comes too late to stop a commit. */
  failInTime(error?: unknown): void {
    if (!this.hasFailed) this.assertOngoing();
    if (hasCommitted(this.scope)) {
      const fix = 'Call fail before the response is ended.';
      throw failure('DISPOSED', [], 'The request has committed, so it can no longer fail.', fix);
    }
    this.fail(error);
  }

  /** Fails with what a handler threw, and gives the error to pass on. */
  caught(thrown: unknown): unknown {
    const error = this.present(thrown);
    if (this.isHeadSent) this.#failUnseen(error);
    else this.fail(error);
    return error;
  }

  /** For an error that no response can carry: it goes to `onError`. */
  failLate(error: unknown): void {
    this.#failUnseen(error);
    this.#holders++;
    this.adapter.report(error, this.request).then(() => this.release());
  }

  hold<Work>(work: Work): Work {
    this.retain();
    const report = (error: unknown): void => {
      this.failLate(error);
      this.release();
    };
    Promise.resolve(work).then(() => this.release(), report);
    return work;
  }

  /**
   * The one rule: a response that tells of success is not complete until the commit has finished. An adapter calls
   * this just before a response with `status` would be complete. If it gets nothing, the response goes at once.
   * Otherwise it waits, and on a rejection it must answer with that error or break the response off.
   */
  commitBefore(status: number): Promise<void> | undefined {
    // A framework may have two attempts at one response under way, and neither may overtake the commit.
    if (this.#committing) return this.#committing;
    const scope = this.scope;
    if (!scope || !this.hasCommitter || this.#hasAnswered || this.#isOver) return undefined;
    const isRefusal = this.judgeStatus(status);
    if (isRefusal || (this.hasFailed && !this.#isFailureHidden)) return undefined;
    this.#hasAnswered = true;
    this.retain();
    const committing = commitWithin(scope, this.adapter.graceMs, this.#outcome).catch((error) => {
      throw this.caught(error);
    });
    const end = (): void => {
      this.#committing = undefined;
      // Released a turn later, so that the adapter goes on first and can still use the scope.
      queueMicrotask(() => this.release());
    };
    committing.then(end, end);
    this.#committing = committing;
    return committing;
  }

  retain(): void {
    this.assertOngoing();
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0 || this.#isOver) return;
    // Held work may have built the first service with a commit step after the status was judged.
    if (this.hasCommitter && !this.adapter.failed) this.judgeStatus(this.#status);
    this.#isOver = true;
    const closing = this.scope && disposeScope(this.scope, this.#outcome);
    if (closing || this.lease) this.#leaveAfter(closing);
    else this.#leave();
  }

  assertOngoing(): void {
    if (!this.#isOver) return;
    const fix = 'To keep it open, call scopes.hold(request, promise) before the response ends.';
    throw failure('DISPOSED', [], 'The request is over, and its scope has been disposed.', fix);
  }

  /** Whether the status has left, so that an error can no longer change it. */
  protected get isHeadSent(): boolean {
    return false;
  }

  /**
   * Whether the scope has a service with a commit step, or other work may yet build one. The caller's `own`
   * holds do not count.
   */
  protected mayCommit(own: number): boolean {
    return (
      this.hasCommitter || (this.#holders > own && this.scope !== undefined && mayGetCommitter(this.scope))
    );
  }

  /** For a host that may pass one request through several handlers in turn, each with a response of its own. */
  protected expectAnswer(): void {
    this.#hasAnswered = false;
  }

  /** The client has not had the whole response. After the commit, that no longer changes the outcome. */
  protected abandon(): void {
    if (!this.#hasAnswered) this.fail();
    this.abort();
  }

  /** Fails if `status` is that of a failure, and says whether it is. */
  protected judgeStatus(status: number): boolean {
    if (this.#isOver || this.#hasAnswered) return false;
    this.#status = status;
    const { failed } = this.adapter;
    try {
      if (!(failed ? failed(status) : status >= (this.hasCommitter ? 400 : 500))) return false;
    } catch (error) {
      this.failLate(error);
      return false;
    }
    this.fail();
    return true;
  }

  #failUnseen(error: unknown): void {
    const hadFailed = this.hasFailed;
    this.fail(error);
    if (!hadFailed) this.#isFailureHidden = this.hasFailed;
  }

  async #leaveAfter(closing: Promise<void> | undefined): Promise<void> {
    try {
      await closing;
    } catch (error) {
      await this.adapter.report(error, this.request);
    }
    try {
      if (this.lease) await this.lease.release();
    } catch (error) {
      await this.adapter.report(error, this.request);
    }
    this.#leave();
  }

  #leave(): void {
    this.adapter.open.remove();
    this.#onDisposed?.();
  }
}
