import { database } from 'manual:transactions/pg.ts';
import { inspect } from 'node:util';
import { from } from 'pg-copy-streams';
import { asFunction, dispose, register, resolve, resolveAsync, start, withScope } from 'tenon-di';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { rejection } from '../support/errors.ts';
import { createDatabase } from './addresses.ts';
import { eventually, observe, type Server } from './observer.ts';
import { ITEMS } from './shop.ts';

const ROWS = 5_000;
const COPY = 'copy orders (item) from stdin';

const app = register(database, {
  client: asFunction(({ pool }) => pool.connect(), {
    lifetime: 'scoped',
    dispose: (client) => client.release(),
  }),
  upload: asFunction(({ client }) => client.query(from(COPY)), { lifetime: 'scoped' }),
  uploadInTx: asFunction(({ tx }) => tx.query(from(COPY)), { lifetime: 'scoped' }),
});
let outside: Server;

beforeAll(async () => {
  const url = await createDatabase();
  outside = await observe(url);
  vi.stubEnv('DATABASE_URL', url);
  await start(app);
});
beforeEach(() => outside.empty());
afterEach(async () => {
  const pool = resolve(app, 'pool');
  expect(pool.idleCount).toBe(pool.totalCount);
  await eventually(async () => expect(await outside.busy()).toBe(0));
});
afterAll(() => Promise.all([dispose(app), outside.close()]));

describe.each([
  ['on a connection of its own', 'upload'],
  ['in a transaction', 'uploadInTx'],
])('an upload %s that is left open', (_where, name) => {
  async function write(scope) {
    const upload = await resolveAsync(scope, name);
    for (let row = 0; row < ROWS; row++) upload.write('chisel\n');
    return upload;
  }

  it('stores every row if its scope succeeds', async () => {
    await withScope(app, {}, write);
    expect(await outside.items()).toHaveLength(ROWS);
  });

  it.each([
    ['before the server has the rows', () => {}],
    ['once the server has the rows', (upload) => new Promise((sent) => upload.write('mallet\n', sent))],
  ])('stores nothing if its scope fails %s, and leaves the connection usable', async (_when, wait) => {
    const error = new Error('no second half');
    const work = withScope(app, {}, async (scope) => {
      await wait(await write(scope));
      throw error;
    });
    await expect(work).rejects.toBe(error);
    expect(error).not.toHaveProperty('suppressed');
    expect((await resolve(app, 'pool').query('select item from orders')).rows).toEqual([]);
  });

  it('fails its scope if the server refuses a row', async () => {
    const work = withScope(app, {}, async (scope) => void (await write(scope)).write(`${ITEMS.invalid}\n`));
    expect(inspect(await rejection(work))).toContain('violates check constraint');
    expect(await outside.items()).toEqual([]);
  });
});
