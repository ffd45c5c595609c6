import type { Shop } from '../shops.ts';
import type { Transaction } from './transaction.ts';

export interface Order {
  readonly id: number;
  readonly item: string;
  readonly quantity: number;
}

export class OrderRepository {
  readonly #shop: Shop;
  readonly #transaction: Transaction;

  constructor({ shop, transaction }: { shop: Shop; transaction: Transaction }) {
    this.#shop = shop;
    this.#transaction = transaction;
  }

  async add(userId: string, item: string, quantity: number): Promise<Order> {
    const [order] = await this.#transaction.query<Order>(
      'INSERT INTO orders (shop, user_id, item, quantity) VALUES ($1, $2, $3, $4) RETURNING id, item, quantity',
      [this.#shop.id, userId, item, quantity],
    );
    if (!order) throw new Error('The insert returned no row.');
    return order;
  }

  placedBy(userId: string): Promise<Order[]> {
    return this.#transaction.query(
      'SELECT id, item, quantity FROM orders WHERE shop = $1 AND user_id = $2 ORDER BY id',
      [this.#shop.id, userId],
    );
  }
}
