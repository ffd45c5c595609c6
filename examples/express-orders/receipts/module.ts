import { asExternal, asFunction, asHandler, asInput, createContainer } from 'tenon-di';
import type { Log } from '../log.ts';
import type { Shop, Shops } from '../shops.ts';
import type { User } from '../user.ts';
import { connectMailer, mailReceipt, type Receipt } from './mail.ts';
import { createOutbox } from './outbox.ts';

export const receipts = createContainer({
  print: asExternal<Log>(),
  shops: asExternal<Shops>(),
  shop: asInput<Shop, 'shop'>({ scope: 'shop' }),
  user: asInput<User>(),

  // One for each shop.
  mailer: asFunction(connectMailer, { lifetime: 'scoped', scope: 'shop', dispose: 'close' }),

  // One for each request. Its disposer runs after the commit, and hears the result.
  outbox: asFunction(createOutbox, {
    lifetime: 'scoped',
    dispose: (outbox, { failed }) => failed || outbox.send(),
  }),

  // Each call of `sendReceipt({ receipt })` is a job with a scope of its own.
  receipt: asInput<Receipt, 'job'>({ scope: 'job' }),
  sendReceipt: asHandler(mailReceipt, { scope: 'job' }),
});
