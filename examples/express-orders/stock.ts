import type { Transaction } from './transaction.ts';

export class Stock {
  readonly #transaction: Transaction;

  constructor({ transaction }: { transaction: Transaction }) {
    this.#transaction = transaction;
  }

  /** Takes items off the shelf, and says whether there were enough. */
  async take(item: string, quantity: number): Promise<boolean> {
    const taken = await this.#transaction.query(
      'UPDATE stock SET quantity = quantity - $2 WHERE item = $1 AND quantity >= $2 RETURNING item',
      [item, quantity],
    );
    return taken.length > 0;
  }
}
