// The manual's recipes for a PostgreSQL server, with what the tests need to know of each library.
import { database as drizzle } from 'manual:transactions/drizzle.ts';
import { database as knex } from 'manual:transactions/knex.ts';
import { database as kysely } from 'manual:transactions/kysely.ts';
import { database as mikroOrm, Order } from 'manual:transactions/mikro-orm.ts';
import { database as mikroOrmTransaction } from 'manual:transactions/mikro-orm-transaction.ts';
import { database as pg } from 'manual:transactions/pg.ts';
import { database as typeOrm } from 'manual:transactions/typeorm.ts';
import { pgTable, text } from 'drizzle-orm/pg-core';
import { asFunction, asTransaction, resolve } from 'tenon-di';
import type { Library } from './stage.ts';

const orders = pgTable('orders', { item: text() });

const ofPg = (pool) => ({ taken: pool.totalCount - pool.idleCount, waiting: pool.waitingCount });
const ofKnex = ({ client: { pool } }) => ({ taken: pool.numUsed(), waiting: pool.numPendingAcquires() });
const sharedPool = (app) => ofPg(resolve(app, 'pool'));
const byCallback = (options) => asTransaction(({ db }, use) => db.transaction(use), options);

async function byHand({ pool }, use) {
  const client = await pool.connect();
  try {
    await client.query('begin');
    await use(client);
    await client.query('commit');
  } catch (error) {
    await client.query('rollback');
    throw error;
  } finally {
    client.release();
  }
}

export const LIBRARIES: Record<string, Library> = {
  pg: {
    database: pg,
    name: 'tx',
    plain: (options) => asTransaction(byHand, options),
    insert: (tx, item) => tx.query('insert into orders (item) values ($1)', [item]),
    pool: sharedPool,
    hidesFailedStatement: true,
  },
  Kysely: {
    database: kysely,
    name: 'tx',
    plain: (options) => asTransaction(({ db }, use) => db.transaction().execute(use), options),
    insert: (tx, item) => tx.insertInto('orders').values({ item }).execute(),
    pool: sharedPool,
  },
  Drizzle: {
    database: drizzle,
    name: 'tx',
    plain: byCallback,
    insert: (tx, item) => tx.insert(orders).values({ item }),
    pool: sharedPool,
    hidesFailedStatement: true,
  },
  Knex: {
    database: knex,
    name: 'tx',
    plain: byCallback,
    insert: (tx, item) => tx('orders').insert({ item }),
    pool: (app) => ofKnex(resolve(app, 'db')),
    hidesFailedStatement: true,
  },
  TypeORM: {
    database: typeOrm,
    name: 'tx',
    plain: byCallback,
    insert: (tx, item) => tx.createQueryBuilder().insert().into('orders').values({ item }).execute(),
    pool: (app) => ofPg(resolve(app, 'db').driver.master),
    hidesFailedStatement: true,
  },
  MikroORM: {
    database: mikroOrm,
    name: 'em',
    plain: (options) =>
      asFunction(({ orm }) => orm.em.fork(), { lifetime: 'scoped', commit: 'flush', ...options }),
    insert: (em, item) => void em.create(Order, { item }),
    pool: (app) => ofKnex(resolve(app, 'orm').em.getKnex()),
    writesAtCommit: true,
  },
  'MikroORM in a transaction': {
    database: mikroOrmTransaction,
    name: 'em',
    plain: (options) => asTransaction(({ orm }, use) => orm.em.fork().transactional(use), options),
    insert: (em, item) => em.persist(em.create(Order, { item })).flush(),
    pool: (app) => ofKnex(resolve(app, 'orm').em.getKnex()),
    hidesFailedStatement: true,
  },
};
