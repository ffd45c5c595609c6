// Opens the scope of one request: picks its container, reads its inputs from the providers, and runs handlers in it.
import type { Callable } from '../../definitions/records/recipe.ts';
import { failure, TenonError } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Container } from '../../types/public/container.ts';
import { isPromise, isThenable, type Key } from '../../values/plain.ts';
import type { Adapter } from './adapter.ts';
import { forFramework, isFromAnotherServer, wrapForInput } from './client-errors.ts';
import {
  containerOf,
  isStrict,
  mayGetCommitter,
  onCommitter,
  openLazily,
  type Scope,
  withServices,
} from './core.ts';
import type { Leased, ProviderContext } from './types.ts';

const isLease = (value: unknown): value is Leased<Container> =>
  typeof (value as Leased<Container> | undefined)?.release === 'function';

/** Nothing awaits an input, so services would read `user.id` from the promise. */
function refusePromise(name: Key, promise: Promise<unknown>): never {
  // Its rejection must not end the process.
  promise.catch(() => {});
  const fix = 'For a lookup, provide its key, and make the result an async scoped service.';
  throw failure('INPUT', [name], `The provider of ${quote(name)} gave a promise, which is not awaited.`, fix);
}

/** The first half of `RequestLifetime`. It is a base class, so that a request costs only one object. */
export abstract class ScopeOpener<Req> implements ProviderContext {
  protected readonly adapter: Adapter<Req>;
  protected readonly request: Req;
  #parent: Container | undefined;
  protected lease: Leased<Container> | undefined;
  /** An async picker that has not given a container yet. It stays if the picker rejects. */
  #picking: Promise<void> | undefined;
  #pickerFailure: { readonly error: unknown } | undefined;
  protected scope: Scope | undefined;
  #container: Container | undefined;
  #providerError: unknown;

  constructor(adapter: Adapter<Req>, request: Req) {
    this.adapter = adapter;
    this.request = request;
  }

  abstract get signal(): AbortSignal;
  abstract retain(): void;
  abstract release(): void;
  abstract assertOngoing(): void;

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

  /**
   * Gives the error that the framework gets for one that a handler threw. A provider's error keeps its class
   * and status.
   */
  present(thrown: unknown): unknown {
    const cause = this.#providerError;
    const isProviders = cause !== undefined && thrown instanceof TenonError && thrown.cause === cause;
    return isProviders ? cause : forFramework(thrown, this.adapter.unwrap);
  }

  /** Is called once, when the scope first has something to commit. */
  protected expectCommit(): void {}

  /** Calls the picker the first time. Gives a promise if the picker is async and has not finished. */
  #pick(): Promise<void> | undefined {
    if (this.#parent || this.lease || this.#picking) return this.#picking;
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
    if (isLease(picked)) this.lease = picked;
    this.#parent = isLease(picked) ? picked.scope : picked;
    // The scope is opened here, so that a result that is no container counts as the picker's error.
    this.#open();
    this.#picking = undefined;
  }

  #open(): Scope {
    if (this.scope) return this.scope;
    const { providers, name } = this.adapter;
    this.scope = openLazily(this.#parent as Container, providers, name, (input) => this.#read(input));
    if (mayGetCommitter(this.scope)) onCommitter(this.scope, () => this.expectCommit());
    return this.scope;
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
}
