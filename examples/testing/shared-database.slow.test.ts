import { asFunction, asValue, dispose, override, resolve, resolveAsync, start } from 'tenon-di';
import { afterAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import app from '../express-orders/container.ts';
import type { Shop } from '../express-orders/shops.ts';

// PGlite takes seconds to start, so this container owns the one database of the whole suite.
const suite = override(app, { config: asValue({ port: 0, staysUp: true }), print: asValue(() => {}) });
const db = await resolveAsync(suite, 'db');

beforeEach(() => db.$client.exec('TRUNCATE orders RESTART IDENTITY; UPDATE stock SET quantity = 10;'));
afterAll(() => dispose(suite));

/** Starts the whole application with a fake mailer. The server and the jobs are new, and the database is borrowed. */
async function startWith(send: (shop: string, to: string, text: string) => unknown) {
  const fakeMailer = ({ shop }: { shop: Shop }) => ({
    send: async (to: string, text: string) => void (await send(shop.id, to, text)),
    close() {},
  });
  const mailer = asFunction(fakeMailer, { lifetime: 'scoped', scope: 'shop' });
  const test = await start(override(suite, { mailer }, { share: true }));
  onTestFinished(() => dispose(test));

  const order = (shop: string, item: string, quantity: number) =>
    fetch(`${resolve(test, 'server').url}/orders`, {
      method: 'POST',
      headers: { 'x-user': 'user-a', 'x-shop': shop, 'content-type': 'application/json' },
      body: JSON.stringify({ item, quantity }),
    });
  return { test, order };
}

describe('the order service, on one database', () => {
  it("mails each receipt through its shop's mailer", async () => {
    const sent: string[][] = [];
    const { test, order } = await startWith((...mail) => sent.push(mail));

    await order('north', 'chisel', 2);
    await order('south', 'saw', 1);
    await dispose(test); // waits for the jobs

    expect(sent).toEqual([
      ['north', 'user-a', 'order 1, 2 × chisel'],
      ['south', 'user-a', 'order 2, 1 × saw'],
    ]);
  });

  it('mails nothing for an order that is rolled back', async () => {
    const sent: string[][] = [];
    const { test, order } = await startWith((...mail) => sent.push(mail));

    expect((await order('north', 'chisel', 11)).status).toBe(409);
    await dispose(test); // waits for the jobs

    expect([sent, (await db.$client.query('SELECT id FROM orders')).rows]).toEqual([[], []]);
  });

  it('borrows the database, and leaves it open for the next test', async () => {
    const { test } = await startWith(() => {});
    expect(resolve(test, 'db')).toBe(db);

    await dispose(test);

    expect(db.$client.closed).toBe(false);
  });
});
