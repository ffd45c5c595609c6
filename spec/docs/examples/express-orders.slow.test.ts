import { setTimeout as sleep } from 'node:timers/promises';
import { asValue, dispose, override, resolve, start, wrap } from 'tenon-di';
import { afterAll, beforeEach, describe, expect, it, vi } from 'vitest';
import container from '../../../examples/express-orders/container.ts';

const printed: string[] = [];
const print = asValue((line: string) => void printed.push(line));
const quiet = override(container, { print, config: asValue({ port: 0, staysUp: true }) });
// PGlite answers without yielding to the event loop. A pause inside each transaction lets other requests in.
const slow = wrap(quiet, 'stock', (stock) => ({
  take: (item: string, quantity: number) => sleep(10).then(() => stock.take(item, quantity)),
}));
const app = await start(slow);
const db = resolve(app, 'db').$client;
const server = resolve(app, 'server');

beforeEach(async () => {
  await db.exec(`TRUNCATE orders; UPDATE stock SET quantity = 10;`);
});

afterAll(() => dispose(app));

async function send(user: string, body?: object | string, shop = 'north') {
  const response = await fetch(`${server.url}/orders`, {
    method: body ? 'POST' : 'GET',
    headers: { 'x-user': user, 'x-shop': shop, 'content-type': 'application/json' },
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  });
  return { status: response.status, body: await response.json() };
}

const stored = async () => (await db.query('SELECT user_id, quantity FROM orders ORDER BY user_id')).rows;
const chiselsLeft = async () => (await db.query(`SELECT quantity FROM stock WHERE item = 'chisel'`)).rows;

describe('the order service', () => {
  it('shows each user only their own orders', async () => {
    const placed = await send('user-a', { item: 'chisel', quantity: 2 });
    expect(placed).toMatchObject({ status: 201, body: { item: 'chisel', quantity: 2 } });
    expect(await send('user-a')).toEqual({ status: 200, body: [placed.body] });
    expect(await send('user-b')).toEqual({ status: 200, body: [] });
  });

  it("keeps each shop's stock and orders apart, and refuses an unknown shop", async () => {
    const placed = await send('user-a', { item: 'saw', quantity: 1 }, 'south');
    expect((await send('user-a', { item: 'saw', quantity: 1 }, 'north')).status).toBe(409);
    expect((await send('user-a', undefined, 'south')).body).toEqual([placed.body]);
    expect((await send('user-a', undefined, 'north')).body).toEqual([]);
    expect(await send('user-a', undefined, 'west')).toEqual({
      status: 404,
      body: { error: 'There is no such shop.' },
    });
  });

  it('reports every tagged check under /health, with 503 if one fails', async () => {
    const health = () => fetch(`${server.url}/health`).then(async (each) => [each.status, await each.json()]);
    expect(await health()).toEqual([200, { database: true, ready: true }]);
    using _ = vi.spyOn(db, 'query').mockRejectedValue(new Error('The disk is full.'));
    expect(await health()).toEqual([503, { database: false, ready: true }]);
  });

  it('keeps concurrent transactions apart, so a rollback among them undoes only its own order', async () => {
    const quantities = [1, 99, 1, 1, 99, 1, 1, 1];
    const answers = await Promise.all(
      quantities.map((quantity, i) => send(`user-${i}`, { item: 'chisel', quantity })),
    );

    expect(answers.map(({ status }) => status)).toEqual([201, 409, 201, 201, 409, 201, 201, 201]);
    expect(await stored()).toEqual([0, 2, 3, 5, 6, 7].map((i) => ({ user_id: `user-${i}`, quantity: 1 })));
    expect(await chiselsLeft()).toEqual([{ quantity: 4 }]);
  });

  it('never sells more than it has', async () => {
    const answers = await Promise.all(
      [1, 2, 3, 4].map((i) => send(`user-${i}`, { item: 'chisel', quantity: 4 })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409]);
    expect(await stored()).toHaveLength(2);
  });

  it('tells the client when the commit itself fails', async ({ onTestFinished }) => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    await db.exec('ALTER TABLE orders ADD CONSTRAINT once UNIQUE (user_id) DEFERRABLE INITIALLY DEFERRED');
    onTestFinished(async () => {
      logged.mockRestore();
      await db.exec('ALTER TABLE orders DROP CONSTRAINT once');
    });

    await send('user-a', { item: 'chisel', quantity: 1 });
    expect(await send('user-a', { item: 'chisel', quantity: 5 })).toEqual({
      status: 500,
      body: { error: 'Something went wrong.' },
    });
    expect(logged).toHaveBeenCalledOnce();
    expect(await chiselsLeft()).toEqual([{ quantity: 9 }]);
  });

  it('answers a coupon that fails at the commit with 409, and neither stores nor mails that order', async () => {
    const order = { item: 'chisel', quantity: 1, coupon: 'ONCE' };
    expect((await send('first', order)).status).toBe(201);
    expect(await send('second', order)).toEqual({
      status: 409,
      body: { error: 'That coupon has been used.' },
    });
    expect(await stored()).toEqual([{ user_id: 'first', quantity: 1 }]);
    expect(await chiselsLeft()).toEqual([{ quantity: 9 }]);

    // Mails go out in order, so the refused order's would come before this one.
    await send('third', { item: 'chisel', quantity: 1 });
    const mailed = () => printed.flatMap((line) => /^Mail .* to (first|second|third):/.exec(line)?.[1] ?? []);
    await vi.waitFor(() => expect(mailed()).toContain('third'), { timeout: 100_000 });
    expect(mailed()).toEqual(['first', 'third']);
  });

  it.each([
    ['no user', '', { item: 'chisel', quantity: 1 }, 401],
    ['broken JSON', 'user-a', '{"item":', 400],
    ['a negative quantity', 'user-a', { item: 'chisel', quantity: -1 }, 400],
    ['a quantity too large to store', 'user-a', { item: 'chisel', quantity: 2 ** 40 }, 400],
    ['an unknown item', 'user-a', { item: 'anvil', quantity: 1 }, 409],
  ])('refuses an order with %s, and stores nothing', async (_, user, body, status) => {
    expect(await send(user, body)).toEqual({ status, body: { error: expect.any(String) } });
    expect(await stored()).toEqual([]);
  });
});
