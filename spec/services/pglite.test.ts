// The suite that `libraries.check.ts` runs on a real server, as far as one embedded connection allows.
import { database } from 'manual:transactions/pglite.ts';
import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/pglite';
import { asFunction, asTransaction, dispose, override, register, resolve, start } from 'tenon-di';
import { afterAll, beforeAll, beforeEach, describe } from 'vitest';
import { SCHEMA } from './shop.ts';
import type { Library } from './stage.ts';
import { describeCommits } from './suite.ts';

const embedded = override(database, {});
const db = () => resolve(embedded, 'db');
const pool = () => ({ taken: Number(db().isInTransaction()) });

const LIBRARIES: Record<string, Library> = {
  PGlite: {
    database: embedded,
    name: 'tx',
    plain: (options) => asTransaction(({ db }, use) => db.transaction(use), options),
    insert: (tx, item) => tx.query('insert into orders (item) values ($1)', [item]),
    pool,
  },
  'Drizzle on PGlite': {
    database: register(
      embedded,
      {
        orm: asFunction(({ db }) => drizzle(db)),
        ormTx: asTransaction(({ orm }, use) => orm.transaction(use)),
      },
      { share: true },
    ),
    name: 'ormTx',
    plain: (options) => asTransaction(({ orm }, use) => orm.transaction(use), options),
    insert: (tx, item) => tx.execute(sql`insert into orders (item) values (${item})`),
    pool,
  },
};

// A query waits for the open transaction, so only a real server can show that the answer comes after a slow commit.
const outside = {
  items: async () => (await db().query('select item from orders order by id')).rows.map(({ item }) => item),
  busy: async () => pool().taken,
};

beforeAll(async () => {
  await start(embedded);
  await db().exec(SCHEMA);
});
beforeEach(() => db().exec('delete from orders'));
afterAll(() => dispose(embedded));

describe.each(Object.entries(LIBRARIES))('%s', (_name, library) => {
  describeCommits(library, { library, app: library.database, outside });
});
