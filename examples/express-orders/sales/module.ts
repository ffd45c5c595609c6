import type { PGlite } from '@electric-sql/pglite';
import { asClass, asExternal, asInput, createContainer } from 'tenon-di';
import type { Log } from '../log.ts';
import type { Shop } from '../shops.ts';
import type { User } from '../user.ts';
import { OrderRepository } from './order-repository.ts';
import { Orders } from './orders.ts';
import { Stock } from './stock.ts';
import { Transaction } from './transaction.ts';

export const sales = createContainer({
  // What the application must provide.
  db: asExternal<PGlite>(),
  log: asExternal<Log>(),
  shop: asInput<Shop, 'shop'>({ scope: 'shop' }),
  user: asInput<User>(),

  // One of each for every request.
  transaction: asClass(Transaction, { lifetime: 'scoped' }),
  stock: asClass(Stock, { lifetime: 'scoped' }),
  orderRepository: asClass(OrderRepository, { lifetime: 'scoped' }),
  orders: asClass(Orders, { lifetime: 'scoped' }),
});
