import type { Shop } from '../shops.ts';
import type { Transaction } from './transaction.ts';

export class Stock {
  readonly #shop: Shop;
  readonly #transaction: Transaction;

  constructor({ shop, transaction }: { shop: Shop; transaction: Transaction }) {
    this.#shop = shop;
    this.#transaction = transaction;
  }

  /** Takes items off the shelf, and says whether there were enough. */
  async take(item: string, quantity: number): Promise<boolean> {
    const taken = await this.#transaction.query(
      'UPDATE stock SET quantity = quantity - $3 WHERE shop = $1 AND item = $2 AND quantity >= $3 RETURNING item',
      [this.#shop.id, item, quantity],
    );
    return taken.length > 0;
  }
}
