import { and, eq } from 'drizzle-orm';
import type { Transaction } from '../database.ts';
import type { Shop } from '../shops.ts';
import { orders } from '../tables.ts';

export interface Order {
  readonly id: number;
  readonly item: string;
  readonly quantity: number;
}

const columns = { id: orders.id, item: orders.item, quantity: orders.quantity };

export class OrderRepository {
  readonly #shop: Shop;
  readonly #tx: Transaction;

  constructor({ shop, tx }: { shop: Shop; tx: Transaction }) {
    this.#shop = shop;
    this.#tx = tx;
  }

  async add(userId: string, item: string, quantity: number, coupon?: string): Promise<Order> {
    const row = { shop: this.#shop.id, userId, item, quantity, coupon };
    const [order] = await this.#tx.insert(orders).values(row).returning(columns);
    if (!order) throw new Error('The insert returned no row.');
    return order;
  }

  async placedBy(userId: string): Promise<Order[]> {
    const isTheirs = and(eq(orders.shop, this.#shop.id), eq(orders.userId, userId));
    return this.#tx.select(columns).from(orders).where(isTheirs).orderBy(orders.id);
  }
}
