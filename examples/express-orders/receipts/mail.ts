import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../log.ts';
import type { Order } from '../sales/order-repository.ts';
import type { Shop } from '../shops.ts';
import type { User } from '../user.ts';

export interface Mailer {
  send(to: string, text: string): Promise<void>;
  close(): void;
}

/** Stands in for a connection to the shop's own mail server. */
export function connectMailer({ shop, print }: { shop: Shop; print: Log }): Mailer {
  return {
    send: (to, text) => sleep(100).then(() => print(`Mail from ${shop.name} to ${to}: ${text}`)),
    close: () => print(`Mailer of ${shop.name} closed.`),
  };
}

export type SendReceipt = (order: Order) => Promise<void>;

export function createSendReceipt({ user, mailer }: { user: User; mailer: Mailer }): SendReceipt {
  return ({ id, item, quantity }) => mailer.send(user.id, `order ${id}, ${quantity} × ${item}`);
}
