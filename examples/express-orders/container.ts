import { asClass, asData, asFunction, asInput, asValue, createContainer } from 'tenon-di';
import { ConfigSchema } from './config.ts';
import { openDatabase } from './database.ts';
import { createLog } from './log.ts';
import { OrderRepository } from './order-repository.ts';
import { Orders } from './orders.ts';
import { Stock } from './stock.ts';
import { Transaction } from './transaction.ts';
import type { User } from './user.ts';

// This only describes the wiring. Nothing is built until `start` or a request asks for it.
export default createContainer({
  // One of each for the whole process.
  config: asData({ port: process.env.PORT, dataDir: process.env.DATA_DIR }, { schema: ConfigSchema }),
  db: asFunction(openDatabase, { dispose: 'close' }),
  print: asValue((line: string) => console.log(line)),

  // One of each for every request.
  user: asInput<User>(),
  log: asFunction(createLog, { lifetime: 'scoped' }),
  transaction: asClass(Transaction, { lifetime: 'scoped' }),
  stock: asClass(Stock, { lifetime: 'scoped' }),
  orderRepository: asClass(OrderRepository, { lifetime: 'scoped' }),
  orders: asClass(Orders, { lifetime: 'scoped' }),
});
