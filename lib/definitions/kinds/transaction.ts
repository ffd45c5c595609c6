// The kind `transaction`, for a library that takes a callback. The callback stays open for as long as the scope does.

import { defer } from '../../values/deferred.ts';
import { isObject } from '../../values/plain.ts';
import { type Driven, UNNAMED } from '../records/recipe.ts';
import type { Outcome } from '../records/types.ts';
import { drivenKind } from './driven.ts';

type OpenTransaction = (services: unknown, use: (service: unknown) => Promise<void>) => unknown;

export const transactionKind = /* @__PURE__ */ drivenKind(
  'transaction',
  ({ function: open, scope = UNNAMED }) => ({
    lifetime: 'scoped',
    scope,
    drive: ([services]) => new Transaction().begin(open as OpenTransaction, services),
    commit: 'commit',
    dispose: (transaction: Transaction, outcome: Outcome) => transaction.rollBack(outcome.error),
  }),
);

const RETRIED = 'The library called use again, to retry. tenon never runs work twice: retry the whole scope.';
const UNUSED = 'Its function ended without calling use. It must return the promise of the library.';
const ENDED_EARLY =
  'The transaction ended before its scope did. Its function must wait for the promise of use.';

class Transaction implements Driven {
  service: unknown;
  /** The promise that `use` returns. It fulfils to commit, and rejects to roll back. */
  readonly #verdict = defer();
  /** The result of `open`. It settles when the library has committed or rolled back. */
  #ending: Promise<unknown> | undefined;
  #isUsed = false;
  #hasEnded = false;
  #isCommitting = false;
  /** The error for a call of `use` that came too late, or came a second time. */
  #refusal: Error | undefined;

  /** Resolves when `open` has called `use`. */
  begin(open: OpenTransaction, services: unknown): Promise<Transaction> {
    return new Promise((resolve, reject) => {
      const use = (service: unknown): Promise<void> => {
        if (this.#isUsed || this.#hasEnded) return this.#refuse();
        this.#isUsed = true;
        this.service = service;
        resolve(this);
        return this.#verdict.promise;
      };
      const end = (error: unknown): void => {
        this.#hasEnded = true;
        reject(error);
      };
      this.#ending = Promise.resolve(callOpen(open, services, use));
      this.#ending.then(() => end(this.#isUsed ? undefined : new Error(UNUSED)), end);
    });
  }

  async commit(): Promise<void> {
    if (this.#refusal) throw this.#refusal;
    if (this.#hasEnded) {
      // A library that gave up on a timeout has an error of its own.
      await this.#ending;
      throw new Error(ENDED_EARLY);
    }
    this.#isCommitting = true;
    this.#verdict.resolve();
    await this.#ending;
    if (this.#refusal) throw this.#refusal;
  }

  /** Does nothing once the commit has begun. If the commit hangs, only the library can end it. */
  async rollBack(cause: unknown): Promise<void> {
    if (this.#isCommitting) return;
    // Knex commits if the reason is `undefined`, and other libraries read its fields.
    const reason = isObject(cause) ? cause : new Error('The scope did not commit.');
    this.#verdict.reject(reason);
    if (this.#hasEnded) return;
    const isOurs = (error: unknown): boolean =>
      error !== undefined && (error === reason || error === this.#refusal);
    await this.#ending?.catch((error) => {
      if (!isOurs(error) && !isOurs(error?.cause)) throw error;
    });
  }

  /** Rejects this call of `use`, so that the library rolls back the attempt that made it. */
  #refuse(): Promise<void> {
    this.#refusal ??= new Error(this.#isUsed ? RETRIED : UNUSED);
    const refused = defer();
    refused.reject(this.#refusal);
    return refused.promise;
  }
}

/** A throw becomes a rejection, also if it comes after `use` was called. */
function callOpen(open: OpenTransaction, ...args: Parameters<OpenTransaction>): unknown {
  try {
    return open(...args);
  } catch (error) {
    return Promise.reject(error);
  }
}
