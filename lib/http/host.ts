import type { Callable } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import type { Container } from '../types/container.ts';
import { entriesOf, type Fields, type Key } from '../values/plain.ts';
import {
  checkArguments,
  checkHandler,
  checkOptions,
  FUNCTION,
  openLazily,
  RECORD,
  rule,
  type Scope,
  SIGNAL,
} from './core.ts';
import type { ProviderContext } from './types.ts';

type Provider<Req> = (request: Req, context: ProviderContext) => unknown;

interface Options<Req> {
  readonly onError?: (error: unknown, request: Req) => unknown;
  readonly around?: (scope: Container, run: () => unknown) => unknown;
  readonly graceMs?: number;
}

/** A timer set for longer than this fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const isDelay = (value: unknown): boolean =>
  typeof value === 'number' && value >= 0 && value <= LONGEST_DELAY;

/** What all requests of one adapter share: its checked settings, and the count of those that are not over. */
export class Host<Req> {
  readonly parentOf: (request: Req) => Container;
  readonly providers: Readonly<Record<Key, Provider<Req>>>;
  readonly around: Options<Req>['around'];
  readonly graceMs: number;
  readonly #onError: Options<Req>['onError'];
  /** Stands for every request's scope in checks. There is none if the container depends on the request. */
  readonly #sample: Scope | undefined;
  readonly #draining = new Set<() => void>();
  #open = 0;

  constructor(caller: string, app: unknown, inputs: unknown = {}, options: unknown = {}) {
    checkArguments(caller, { inputs }, { inputs: RECORD });
    checkOptions(caller, options, {
      onError: FUNCTION,
      around: FUNCTION,
      graceMs: rule(isDelay, `a number from 0 to ${LONGEST_DELAY}`),
    });
    const { onError, around, graceMs = 30_000 } = options as Options<Req>;
    this.#onError = onError;
    this.around = around;
    this.graceMs = graceMs;
    this.providers = toProviders(inputs as Fields);
    if (typeof app === 'function') this.parentOf = app as (request: Req) => Container;
    else {
      this.parentOf = () => app as Container;
      this.#sample = openLazily(app as Container, this.providers, () => undefined);
    }
  }

  /** Reports a handler's wrong wiring where its route is defined, not at its first request. */
  admit(handler: Callable): void {
    checkArguments('handle', { handler }, { handler: FUNCTION });
    if (this.#sample) checkHandler(this.#sample, handler);
  }

  enter(): void {
    this.#open++;
  }

  leave(): void {
    if (--this.#open === 0 && this.#draining.size > 0) for (const done of this.#draining) done();
  }

  /** Never rejects: nobody is left to catch it. */
  async report(error: unknown, request: Req): Promise<void> {
    const onError = this.#onError;
    try {
      await (onError ? onError(error, request) : console.error(error));
    } catch (thrown) {
      console.error(new AggregateError([error, thrown], 'onError failed while reporting an error.'));
    }
  }

  readonly drain = async (options?: { readonly signal?: AbortSignal | undefined }): Promise<void> => {
    checkOptions('drain', options, { signal: SIGNAL });
    if (this.#open === 0) return;
    const signal = options?.signal;
    signal?.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      const done = (): void => {
        this.#draining.delete(done);
        signal?.removeEventListener('abort', done);
        if (signal?.aborted) reject(signal.reason);
        else resolve();
      };
      this.#draining.add(done);
      signal?.addEventListener('abort', done);
    });
  };
}

function toProviders<Req>(inputs: Fields): Record<Key, Provider<Req>> {
  const given = entriesOf(inputs).filter(([, provider]) => provider !== undefined);
  for (const [name, provider] of given) {
    if (typeof provider === 'function') continue;
    const what = `The input ${quote(name)} needs a function that reads it from a request, not ${typeOf(provider)}.`;
    throw failure('INPUT', [name], what);
  }
  // With no prototype, an input called `toString` has no provider unless it was given one.
  return Object.setPrototypeOf(Object.fromEntries(given), null);
}
