import type { Log } from '../log.ts';
import { Refusal } from '../refusal.ts';
import type { User } from '../user.ts';
import type { Order, OrderRepository } from './order-repository.ts';
import type { Stock } from './stock.ts';
import type { Transaction } from './transaction.ts';

interface Dependencies {
  user: User;
  log: Log;
  transaction: Transaction;
  stock: Stock;
  orderRepository: OrderRepository;
}

/** What one user can do with orders. It knows nothing of the container. */
export class Orders {
  readonly #services: Dependencies;

  // tenon reads the destructured names to know what to pass.
  constructor({ user, log, transaction, stock, orderRepository }: Dependencies) {
    this.#services = { user, log, transaction, stock, orderRepository };
  }

  place(item: string, quantity: number): Promise<Order> {
    const { user, log, transaction, stock, orderRepository } = this.#services;
    return transaction.run(async () => {
      const order = await orderRepository.add(user.id, item, quantity);
      log(`wrote order ${order.id}`);
      if (!(await stock.take(item, quantity))) throw new Refusal(409, `Not enough in stock: ${item}.`);
      return order;
    });
  }

  list(): Promise<Order[]> {
    const { user, orderRepository } = this.#services;
    return orderRepository.placedBy(user.id);
  }
}
