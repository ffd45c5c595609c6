import type { Order } from '../sales/order-repository.ts';
import type { Shop } from '../shops.ts';
import type { User } from '../user.ts';
import type { SendReceipt } from './mail.ts';

interface Dependencies {
  shop: Shop;
  user: User;
  sendReceipt: SendReceipt;
}

/** A mail cannot be rolled back, so the receipts of a request wait here until it has committed. */
export function createOutbox({ shop, user, sendReceipt }: Dependencies) {
  const orders: Order[] = [];
  return {
    add: (order: Order): void => void orders.push(order),

    /** Starts a job for each receipt. The shutdown waits for them. A real queue would also outlast a crash. */
    send(): void {
      for (const order of orders) sendReceipt({ receipt: { shop, user, order } }).catch(console.error);
    },
  };
}

export type Outbox = ReturnType<typeof createOutbox>;
