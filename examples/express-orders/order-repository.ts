import type { Transaction } from './transaction.ts';

export interface Order {
  readonly id: number;
  readonly item: string;
  readonly quantity: number;
}

export class OrderRepository {
  readonly #transaction: Transaction;

  constructor({ transaction }: { transaction: Transaction }) {
    this.#transaction = transaction;
  }

  async add(userId: string, item: string, quantity: number): Promise<Order> {
    const [order] = await this.#transaction.query<Order>(
      'INSERT INTO orders (user_id, item, quantity) VALUES ($1, $2, $3) RETURNING id, item, quantity',
      [userId, item, quantity],
    );
    if (!order) throw new Error('The insert returned no row.');
    return order;
  }

  placedBy(userId: string): Promise<Order[]> {
    return this.#transaction.query('SELECT id, item, quantity FROM orders WHERE user_id = $1 ORDER BY id', [
      userId,
    ]);
  }
}
