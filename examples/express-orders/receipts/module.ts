import { asClass, asExternal, asFunction, asInput, createContainer } from 'tenon-di';
import type { Log } from '../log.ts';
import type { Shop, Shops } from '../shops.ts';
import type { User } from '../user.ts';
import { connectMailer, createSendReceipt } from './mail.ts';
import { checkWorker, Worker } from './worker.ts';

export const receipts = createContainer({
  print: asExternal<Log>(),
  shops: asExternal<Shops>(),
  shop: asInput<Shop, 'shop'>({ scope: 'shop' }),
  user: asInput<User>(),

  // One for the process, one for each shop, and one for each job.
  worker: asClass(Worker, { dispose: 'finish' }),
  workerCheck: asFunction(checkWorker, { tags: ['health'] }),
  mailer: asFunction(connectMailer, { lifetime: 'scoped', scope: 'shop', dispose: 'close' }),
  sendReceipt: asFunction(createSendReceipt, { lifetime: 'scoped' }),
});
