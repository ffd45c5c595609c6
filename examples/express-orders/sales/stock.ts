import { and, eq, gte, sql } from 'drizzle-orm';
import type { Transaction } from '../database.ts';
import type { Shop } from '../shops.ts';
import { stock } from '../tables.ts';

export class Stock {
  readonly #shop: Shop;
  readonly #tx: Transaction;

  constructor({ shop, tx }: { shop: Shop; tx: Transaction }) {
    this.#shop = shop;
    this.#tx = tx;
  }

  /** Takes items off the shelf, and says whether there were enough. */
  async take(item: string, quantity: number): Promise<boolean> {
    const taken = await this.#tx
      .update(stock)
      .set({ quantity: sql`${stock.quantity} - ${quantity}` })
      .where(and(eq(stock.shop, this.#shop.id), eq(stock.item, item), gte(stock.quantity, quantity)))
      .returning();
    return taken.length > 0;
  }
}
