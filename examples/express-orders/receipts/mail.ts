import { setTimeout as sleep } from 'node:timers/promises';
import { resolve } from 'tenon-di';
import type { Log } from '../log.ts';
import type { Order } from '../sales/order-repository.ts';
import type { Shop, Shops } from '../shops.ts';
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

export interface Receipt {
  readonly shop: Shop;
  readonly user: User;
  readonly order: Order;
}

export type SendReceipt = (inputs: { receipt: Receipt }) => Promise<void>;

/** A job's scope is not inside a shop's, so the job borrows its shop from the pool. */
export function mailReceipt({ receipt, shops }: { receipt: Receipt; shops: Shops }): Promise<void> {
  const { shop, user, order } = receipt;
  const text = `order ${order.id}, ${order.quantity} × ${order.item}`;
  return shops.use(shop.id, (scope) => resolve(scope, 'mailer').send(user.id, text));
}
