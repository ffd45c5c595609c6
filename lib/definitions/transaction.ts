// `asTransaction`: defines a scoped transaction for a library that takes a callback.
import type { UnknownServices } from '../types/public/hints.ts';
import type { Options, TransactionOptions } from '../types/public/options.ts';
import { defineDriven } from './kinds/driven.ts';
import { transactionKind } from './kinds/transaction.ts';
import type { Made } from './records/types.ts';

/** Hands a transaction to tenon. The promise fulfils when the scope commits, and rejects when it fails. */
export type Use<Transaction> = (transaction: Transaction) => Promise<void>;

/**
 * A scoped service for a library that runs a transaction around a callback. The service is the value that `open`
 * hands to `use`. When the scope ends, tenon settles the promise of `use`, and waits for `open`.
 *
 * @example
 * asTransaction(({ db }: { db: Kysely<Shop> }, use: Use<Transaction<Shop>>) => db.transaction().execute(use))
 */
export const asTransaction = <Transaction, Taken = UnknownServices, const Written = unknown>(
  open: (dependencies: Taken, use: Use<Transaction>) => PromiseLike<unknown>,
  options?: Options<Written, TransactionOptions>,
): Made<
  Transaction,
  'transaction',
  { readonly '~takes': Taken } & Written,
  { '~make'?: (services: Taken) => Transaction | Promise<Transaction> }
> => defineDriven('transaction', transactionKind, open, options);
