import type { Callable } from '../definitions/recipe.ts';
import { failure, TenonError } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import type { Container } from '../types/container.ts';
import type { Key } from '../values/plain.ts';
import { closeScope, containerOf, type Outcome, openLazily, type Scope, withServices } from './core.ts';
import type { Host } from './host.ts';

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/**
 * The life of one request's scope. Whatever may still use the scope (the response, a handler, held work, a stream)
 * retains the visit, and the last to release it disposes the scope.
 */
export class Visit<Req> {
  protected readonly host: Host<Req>;
  protected readonly request: Req;
  #scope: Scope | undefined;
  #container: Container | undefined;
  #controller: AbortController | undefined;
  #outcome: Outcome | undefined;
  #providerError: unknown;
  #holders = 0;
  #isAborted = false;
  #isOver = false;

  constructor(host: Host<Req>, request: Req) {
    this.host = host;
    this.request = request;
    host.enter();
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** The scope, as users hold it. */
  get container(): Container {
    this.#container ??= containerOf(this.#open());
    return this.#container;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  abort(): void {
    this.#isAborted = true;
    this.#controller?.abort();
  }

  /** Makes the outcome a failure. The first error is the one that disposers see. */
  fail(error?: unknown): void {
    if (this.#outcome?.error !== undefined) return;
    this.#outcome = error === undefined ? { failed: true } : { failed: true, error };
  }

  /** Fails with what a handler threw, and gives the error to pass on: a provider's own keeps its class and status. */
  caught(thrown: unknown): unknown {
    const cause = this.#providerError;
    const error =
      cause !== undefined && thrown instanceof TenonError && thrown.cause === cause ? cause : thrown;
    this.fail(error);
    return error;
  }

  /** Calls `use` with the services that `handler` asks for, inside `around`. */
  run(handler: Callable, use: (services: never) => unknown): unknown {
    const { around } = this.host;
    if (!around) return withServices(this.#open(), handler, use);
    let result: unknown;
    const run = (): unknown => {
      result = withServices(this.#open(), handler, use);
      return result;
    };
    // An `around` that forgets to return must not end the scope under its handler.
    return around(this.container, run) ?? result;
  }

  hold<Work>(work: Work): Work {
    this.retain();
    const report = async (error: unknown): Promise<void> => {
      this.fail(error);
      await this.host.report(error, this.request);
      this.release();
    };
    Promise.resolve(work).then(() => this.release(), report);
    return work;
  }

  retain(): void {
    this.assertOngoing();
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.#isOver = true;
    const { host, request } = this;
    const closing = this.#scope && closeScope(this.#scope, this.#outcome);
    if (closing) closing.catch((error) => host.report(error, request)).then(() => host.leave());
    else host.leave();
  }

  protected assertOngoing(): void {
    if (!this.#isOver) return;
    const fix = 'To keep it open, call scopes.hold(request, promise) before the response ends.';
    throw failure('DISPOSED', [], 'The request is over, and its scope has been disposed.', fix);
  }

  #open(): Scope {
    if (!this.#scope) {
      this.assertOngoing();
      const { parentOf, providers } = this.host;
      this.#scope = openLazily(parentOf(this.request), providers, (name) => this.#read(name));
    }
    return this.#scope;
  }

  #read(name: Key): unknown {
    try {
      return this.host.providers[name]?.(this.request, this);
    } catch (error) {
      this.#providerError = error;
      throw error;
    }
  }
}

/** Checked before a visit is begun for it, so that a wrong call leaves nothing open. */
export function checkWork(work: unknown): void {
  if (!isThenable(work)) throw failure('DEFINITION', [], `hold needs a promise, not ${typeOf(work)}.`);
}
