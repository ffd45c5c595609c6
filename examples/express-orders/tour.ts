import { setTimeout as sleep } from 'node:timers/promises';
import type { Lifecycle } from 'tenon-di';
import type { Config } from './config.ts';
import type { Database } from './database.ts';
import { orders } from './tables.ts';

const STEPS = [
  {
    title: '1. An order is stored. The commit comes first, and only then the response and the mail.',
    user: 'ada',
    shop: 'north',
    order: { item: 'chisel', quantity: 2, coupon: 'WELCOME' },
  },
  {
    title:
      '2. A commit fails. The coupon is used again, which a deferred constraint notices only at the commit.\n' +
      '   The route has already called res.status(201). Yet the client gets an error, with no row and no mail.',
    user: 'bob',
    shop: 'north',
    order: { item: 'mallet', quantity: 1, coupon: 'WELCOME' },
  },
  {
    title: '3. The code throws. The order is written, then the stock falls short, so it is rolled back.',
    user: 'bob',
    shop: 'north',
    order: { item: 'mallet', quantity: 99 },
  },
  {
    title: '4. Another shop has its own stock and mailer. The shutdown waits for its mail.',
    user: 'ada',
    shop: 'south',
    order: { item: 'saw', quantity: 1 },
  },
];

interface Dependencies {
  config: Config;
  db: Database;
  server: { url: string };
  lifecycle: Lifecycle;
}

/** Without `--serve`, places orders as a client would, shows what the database then holds, and stops. */
export async function tour(
  { config, db, server, lifecycle }: Dependencies,
  { signal }: { signal: AbortSignal },
) {
  if (config.staysUp) return;

  for (const { title, user, shop, order } of STEPS) {
    await sleep(300, undefined, { signal }); // so that each mail is printed under its own step
    const body = JSON.stringify(order);
    console.log(`\n${title}\n  Request:  ${user} at ${shop}, POST /orders ${body}`);
    const headers = { 'x-user': user, 'x-shop': shop, 'content-type': 'application/json' };
    const response = await fetch(`${server.url}/orders`, { method: 'POST', headers, body, signal });
    const rows = await db.select().from(orders).orderBy(orders.id);
    console.log(`  Response: ${response.status} ${await response.text()}`);
    console.log(`  Stored:   ${rows.map(({ id, item }) => `order ${id} (${item})`).join(', ')}`);
  }
  console.log();
  lifecycle.stop();
}
