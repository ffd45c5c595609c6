import type { Log } from '../log.ts';
import type { Outbox } from '../receipts/outbox.ts';
import { Refusal } from '../refusal.ts';
import type { User } from '../user.ts';
import type { Order, OrderRepository } from './order-repository.ts';
import type { Stock } from './stock.ts';

interface Dependencies {
  user: User;
  log: Log;
  outbox: Outbox;
  stock: Stock;
  orderRepository: OrderRepository;
}

/** What one user can do with orders. It knows nothing of the container, or of commits. */
export class Orders {
  readonly #services: Dependencies;

  // tenon reads the destructured names to know what to pass.
  constructor({ user, log, outbox, stock, orderRepository }: Dependencies) {
    this.#services = { user, log, outbox, stock, orderRepository };
  }

  async place(item: string, quantity: number, coupon?: string): Promise<Order> {
    const { user, log, outbox, stock, orderRepository } = this.#services;
    const order = await orderRepository.add(user.id, item, quantity, coupon);
    log(`wrote order ${order.id}`);
    outbox.add(order);
    if (!(await stock.take(item, quantity))) throw new Refusal(409, `Not enough in stock: ${item}.`);
    return order;
  }

  list(): Promise<Order[]> {
    const { user, orderRepository } = this.#services;
    return orderRepository.placedBy(user.id);
  }
}
