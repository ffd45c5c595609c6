import { type Container, resolveAsync } from 'tenon-di';
import type { Order } from '../express-orders/sales/order-repository.ts';
import type { Orders } from '../express-orders/sales/orders.ts';

/** Places the user's last order again. It uses only what it is handed: any scope that has `orders`, real or fake. */
export async function reorder(scope: Container<{ orders: Orders }>): Promise<Order | undefined> {
  const orders = await resolveAsync(scope, 'orders');
  const last = (await orders.list()).at(-1);
  return last && orders.place(last.item, last.quantity);
}
