// The life of one request's scope: picking its container, running handlers in it, its outcome, its commit and
// its disposal.

import type { Callable } from '../../definitions/records/recipe.ts';
import { failure, TenonError } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Container } from '../../types/public/container.ts';
import { isPromise, isThenable, type Key } from '../../values/plain.ts';
import type { Adapter } from './adapter.ts';
import { forFramework, isFromAnotherServer, wrapForInput } from './client-errors.ts';
import {
  commitWithin,
  containerOf,
  disposeScope,
  hasCommitted,
  hasCommitter,
  isStrict,
  mayGetCommitter,
  type Outcome,
  onCommitter,
  openLazily,
  type Scope,
  withServices,
} from './core.ts';
import type { Leased } from './types.ts';

const isLease = (value: unknown): value is Leased<Container> =>
  typeof (value as Leased<Container> | undefined)?.release === 'function';

/** Nothing awaits an input, so services would read `user.id` from the promise. */
function refusePromise(name: Key, promise: Promise<unknown>): never {
  // Its rejection must not end the process.
  promise.catch(() => {});
  const fix = 'For a lookup, provide its key, and make the result an async scoped service.';
  throw failure('INPUT', [name], `The provider of ${quote(name)} gave a promise, which is not awaited.`, fix);
}

/**
 * The response, a handler, held work, a stream and the picker may each still use the scope. Each retains the
 * lifetime, and the last to release it disposes the scope.
 */
export class RequestLifetime<Req> {
  protected readonly adapter: Adapter<Req>;
  protected readonly request: Req;
  #parent: Container | undefined;
  #lease: Leased<Container> | undefined;
  /** An async picker that has not given a container yet. It stays if the picker rejects. */
  #picking: Promise<void> | undefined;
  #pickerFailure: { readonly error: unknown } | undefined;
  #scope: Scope | undefined;
  #container: Container | undefined;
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
  #providerError: unknown;
  #onDisposed: (() => void) | undefined;
  #holders = 0;
  #isAborted = false;
  #isOver = false;

  constructor(adapter: Adapter<Req>, request: Req, waitUntil = adapter.waitUntil) {
    this.adapter = adapter;
    this.request = request;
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
    return hasCommitter(this.#scope);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  /** The scope, for code that cannot wait for a picker. */
  lend(): Container {
    if (!this.#pick()) return this.#opened();
    if (this.#pickerFailure) throw this.#pickerFailure.error;
    const fix =
      'Use scopes.handle, or mount the adapter before this code. In Express, also declare the picker async.';
    throw failure('ASYNC', [], 'The container of this request is still being picked.', fix);
  }

  /** Calls `use` inside `around`, once the scope is open. */
  enter(use: () => unknown): unknown {
    const picking = this.#pick();
    if (picking) return picking.then(() => this.enter(use));
    const { around } = this.adapter;
    if (!around) return use();
    let result: unknown;
    const run = (): unknown => {
      result = use();
      return result;
    };
    // An `around` that forgets to return must not end the scope under its handler.
    return around(this.#opened(), run) ?? result;
  }

  /** Enters the scope, and calls `use` with the services that `handler` asks for. */
  run(handler: Callable, use: (services: never) => unknown): unknown {
    return this.enter(() => withServices(this.#open(), handler, use));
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
    if (hasCommitted(this.#scope)) {
      const fix = 'Call fail before the response is ended.';
      throw failure('DISPOSED', [], 'The request has committed, so it can no longer fail.', fix);
    }
    this.fail(error);
  }

  /**
   * Gives the error that the framework gets for one that a handler threw. A provider's error keeps its class
   * and status.
   */
  present(thrown: unknown): unknown {
    const cause = this.#providerError;
    const isProviders = cause !== undefined && thrown instanceof TenonError && thrown.cause === cause;
    return isProviders ? cause : forFramework(thrown, this.adapter.unwrap);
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
    const scope = this.#scope;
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
    const closing = this.#scope && disposeScope(this.#scope, this.#outcome);
    if (closing || this.#lease) this.#leaveAfter(closing);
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
      this.hasCommitter || (this.#holders > own && this.#scope !== undefined && mayGetCommitter(this.#scope))
    );
  }

  /** Is called once, when the scope first has something to commit. */
  protected expectCommit(): void {}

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

  /** Calls the picker the first time. Gives a promise if the picker is async and has not finished. */
  #pick(): Promise<void> | undefined {
    if (this.#parent || this.#lease || this.#picking) return this.#picking;
    this.assertOngoing();
    const { pick } = this.adapter;
    const picked = pick(this.request);
    if (!isThenable(picked)) return void this.#accept(picked);
    // A lease that arrives after everyone else has gone must still be released.
    this.retain();
    this.#picking = Promise.resolve(picked).then((given) => this.#accept(given));
    this.#picking
      .catch((error) => {
        this.#pickerFailure = { error };
      })
      .then(() => this.release());
    return this.#picking;
  }

  #accept(picked: Container | Leased<Container>): void {
    if (isLease(picked)) this.#lease = picked;
    this.#parent = isLease(picked) ? picked.scope : picked;
    // The scope is opened here, so that a result that is no container counts as the picker's error.
    this.#open();
    this.#picking = undefined;
  }

  #open(): Scope {
    if (this.#scope) return this.#scope;
    const { providers, name } = this.adapter;
    this.#scope = openLazily(this.#parent as Container, providers, name, (input) => this.#read(input));
    if (mayGetCommitter(this.#scope)) onCommitter(this.#scope, () => this.expectCommit());
    return this.#scope;
  }

  #opened(): Container {
    this.#container ??= containerOf(this.#open());
    return this.#container;
  }

  #read(name: Key): unknown {
    try {
      const value = this.adapter.providers[name]?.(this.request, this);
      if (isPromise(value) && isStrict(this.#open())) refusePromise(name, value);
      return value;
    } catch (error) {
      if (isFromAnotherServer(error)) throw wrapForInput(name, error);
      this.#providerError = error;
      throw error;
    }
  }

  async #leaveAfter(closing: Promise<void> | undefined): Promise<void> {
    try {
      await closing;
    } catch (error) {
      await this.adapter.report(error, this.request);
    }
    try {
      if (this.#lease) await this.#lease.release();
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
