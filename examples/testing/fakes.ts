import { asFunction, asValue, override } from 'tenon-di';
import app from '../express-orders/container.ts';
import type { Order } from '../express-orders/sales/order-repository.ts';

/**
 * The order service with memory in place of its database. `override` returns a new container and leaves `app` as
 * it was, so tests share nothing and need no clean-up. A fake that does not fit the real type does not compile.
 */
export function withFakes(shelf: Record<string, number>, print: (line: string) => void = () => {}) {
  const left = new Map(Object.entries(shelf));
  const rows: { userId: string; order: Order }[] = [];

  return override(app, {
    print: asValue(print),
    db: asFunction((): never => {
      throw new Error('These tests must not open the database.');
    }),
    outbox: asValue({ add() {}, send() {} }),
    stock: asValue({
      async take(item: string, quantity: number) {
        const rest = (left.get(item) ?? 0) - quantity;
        if (rest >= 0) left.set(item, rest);
        return rest >= 0;
      },
    }),
    orderRepository: asValue({
      async add(userId: string, item: string, quantity: number) {
        const order = { id: rows.length + 1, item, quantity };
        rows.push({ userId, order });
        return order;
      },
      placedBy: async (userId: string) => rows.filter((row) => row.userId === userId).map((row) => row.order),
    }),
  });
}
