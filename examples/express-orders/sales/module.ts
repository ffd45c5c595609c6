import { asClass, asExternal, asInput, createContainer } from 'tenon-di';
import type { Transaction } from '../database.ts';
import type { Log } from '../log.ts';
import type { Outbox } from '../receipts/outbox.ts';
import type { Shop } from '../shops.ts';
import type { User } from '../user.ts';
import { OrderRepository } from './order-repository.ts';
import { Orders } from './orders.ts';
import { Stock } from './stock.ts';

export const sales = createContainer({
  // What the application must provide.
  tx: asExternal<Transaction>(),
  outbox: asExternal<Outbox>(),
  log: asExternal<Log>(),
  shop: asInput<Shop, 'shop'>({ scope: 'shop' }),
  user: asInput<User>(),

  // One of each for every request. They share its transaction.
  stock: asClass(Stock, { lifetime: 'scoped' }),
  orderRepository: asClass(OrderRepository, { lifetime: 'scoped' }),
  orders: asClass(Orders, { lifetime: 'scoped' }),
});
