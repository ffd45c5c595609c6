import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMPILERS, compile, project, ROOT } from './compiler.ts';

const services = `
import type { Redis } from 'ioredis';
import { type Dialect, Kysely } from 'kysely';
import type { Logger } from 'pino';
import { z } from 'zod';

export interface Tables { orders: { id: string; user: string; total: number } }
export interface Config { url: string; level: 'debug' | 'info'; port?: number | undefined }
export interface User { id: string }
export const config: z.ZodType<Config> = z.object({
  url: z.url(),
  level: z.enum(['debug', 'info']).default('info'),
  port: z.number().optional(),
});
export const user: z.ZodType<User, User> = z.object({ id: z.string() });

declare const dialect: Dialect;
export const connect = (_url: string): Kysely<Tables> => new Kysely({ dialect });

export class Orders {
  constructor(_: { db: Kysely<Tables>; log: Logger; cache: Redis; user: User; retries?: number }) {}
}
export class Audit {
  constructor(_log: Logger) {}
}
export class Stale {
  constructor(_: { db: Kysely<{ invoices: { id: number } }> }) {}
}
`;

const IMPORTS = `
import { Redis } from 'ioredis';
import type { Kysely } from 'kysely';
import { type Logger, pino } from 'pino';
import * as t from 'tenon-di';
import * as s from './services.ts';
`;

const declared = `${IMPORTS}
export interface Shop {
  config: s.Config;
  db: Kysely<s.Tables>;
  log: Logger;
  cache: Redis;
  user: s.User;
  trace?: string;
  orders: s.Orders;
  audit: s.Audit;
  total: Promise<{ total: number }[]>[];
}
export const sales: t.Wiring<Shop, 'orders' | 'total'> = t.withDefaults({ lifetime: 'scoped' }, {
  orders: t.asClass(s.Orders),
  total: t.asFunction(({ db, user }) => [db.selectFrom('orders').select('total').where('user', '=', user.id).execute()]),
});
export const app: t.Declared<Shop, 'user' | 'trace'> = t.createContainer<Shop, 'user' | 'trace'>({
  ...sales,
  config: t.asData(process.env, { schema: s.config }),
  db: t.asFunction(s.connect, { args: ['#config.url'], dispose: 'destroy' }),
  log: t.asFunction(({ config }) => pino({ level: config.level })),
  cache: t.asClass(Redis, { args: ['#config.url'], dispose: 'quit' }),
  user: t.asInput({ schema: s.user }),
  trace: t.asInput({ optional: true }),
  audit: t.asClass(s.Audit),
}, { strict: true });
export const db: Kysely<s.Tables> = t.resolve(t.createScope(app, { user: { id: 'a' } }), 'db');
export const faked: typeof app = t.override(app, { log: t.asValue(pino({ enabled: false })) });
export const stale: t.Wiring<Shop, 'audit'> = { audit: t.asClass(s.Stale) };
`;

const inferred = `${IMPORTS}
const app = t.createContainer({
  config: t.asData(process.env, { schema: s.config }),
  db: t.asFunction(s.connect, { args: ['#config.url'], dispose: 'destroy' }),
  log: t.provides<Logger>()(t.asFunction(({ config }: { config: s.Config }) => pino({ level: config.level }))),
  cache: t.asClass(Redis, { args: ['#config.url'], dispose: 'quit' }),
  user: t.asInput({ schema: s.user }),
  orders: t.asClass(s.Orders, { lifetime: 'scoped' }),
  audit: t.asClass(s.Audit),
}, { strict: true });
const more = t.register(app, { rows: t.asFunction(({ db }) => db.selectFrom('orders').select('id').execute()) });
export const rows: { id: string }[] = t.resolve(t.override(more, { log: t.asValue(pino()) }), 'rows');
export const db: Kysely<s.Tables> = t.resolve(t.wrap(app, 'db', (db, { config }) => db.withSchema(config.level)), 'db');
t.register(app, { stale: t.asClass(s.Stale) });
`;

const transactions = `
import type { PGlite } from '@electric-sql/pglite';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import type { PgliteDatabase } from 'drizzle-orm/pglite';
import type { Kysely, Transaction } from 'kysely';
import * as t from 'tenon-di';
import type { Tables } from './services.ts';

const orders = pgTable('orders', { total: integer().notNull() });
type Drizzle = PgliteDatabase;
type DrizzleTx = Parameters<Parameters<Drizzle['transaction']>[0]>[0];
type LiteTx = Parameters<Parameters<PGlite['transaction']>[0]>[0];
interface Pools { db: Kysely<Tables>; orm: Drizzle; lite: PGlite }
interface Shop extends Pools { tx: Transaction<Tables>; ormTx: DrizzleTx; liteTx: LiteTx }
declare const pools: Pools;
const values = { db: t.asValue(pools.db), orm: t.asValue(pools.orm), lite: t.asValue(pools.lite) };

const declared = t.createContainer<Shop>({
  ...values,
  tx: t.asTransaction(({ db }, use) => db.transaction().setIsolationLevel('serializable').execute(use)),
  ormTx: t.asTransaction(({ orm }, use) => orm.transaction(use), { scope: 'unit' }),
  liteTx: t.asTransaction(({ lite }, use) => lite.transaction(use)),
});
const inferred = t.createContainer({
  ...values,
  tx: t.asTransaction(({ db }: { db: Kysely<Tables> }, use: t.Use<Transaction<Tables>>) => db.transaction().execute(use)),
  ormTx: t.asTransaction(({ orm }: { orm: Drizzle }, use: t.Use<DrizzleTx>) => orm.transaction(use)),
});
export const totals: Promise<{ total: number }[]>[] = [
  t.invoke(t.createScope(declared), ({ tx }) => tx.selectFrom('orders').select('total').execute()),
  t.invoke(t.createScope(inferred), ({ tx }) => tx.selectFrom('orders').select('total').execute()),
  t.invoke(t.createScope(declared), ({ ormTx }) => ormTx.select().from(orders).execute()),
  t.invoke(t.createScope(inferred), ({ ormTx }) => ormTx.select().from(orders).execute()),
];
t.override(inferred, { tx: t.asValue(await pools.db.startTransaction().execute()) });
t.override(declared, { ormTx: t.asTransaction(({ orm }, use) => orm.transaction(use, { accessMode: 'read only' })) });

t.register(inferred, { cache: t.asFunction((_: { tx: Transaction<Tables>; orm: Drizzle }) => 1) });
export const swapped: t.Wiring<Shop, 'tx'> = { tx: t.asTransaction(({ orm }, use) => orm.transaction(use)) };
`;

async function compileStrictly(compiler, files) {
  const folder = project({
    'package.json': { type: 'module' },
    'tsconfig.json': {
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions: { exactOptionalPropertyTypes: true, declaration: true, isolatedDeclarations: true },
      include: ['*.ts'],
    },
    ...files,
  });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');

  // The source of lib is not written for these options. Users get its declarations, which they do not check.
  const reported = (await compile(compiler, folder)).filter(
    ({ file }) => !file.startsWith(join(ROOT, 'lib')),
  );
  return { folder, reported };
}

it.each(COMPILERS)(
  '%s types the transactions of Kysely, Drizzle and PGlite',
  async (compiler) => {
    const { reported } = await compileStrictly(compiler, {
      'services.ts': services,
      'shop.ts': transactions,
    });
    expect(reported.map(({ message }) => message)).toEqual([
      expect.stringContaining('"cache is a singleton but needs tx, which needs a scope"'),
      expect.stringMatching(/Argument of type 'Use<Transaction<Tables>>' is not assignable.*PgTransaction/),
    ]);
  },
  300_000,
);

it.each(COMPILERS)(
  '%s checks the types of Kysely, pino, ioredis and zod, under the strictest options',
  async (compiler) => {
    const { folder, reported } = await compileStrictly(compiler, {
      'services.ts': services,
      'declared.ts': declared,
      'inferred.ts': inferred,
    });
    expect(reported).toEqual(
      Object.entries({ declared, inferred }).map(([name, text]) => ({
        file: join(folder, `${name}.ts`),
        line: text.trimEnd().split('\n').length,
        message: expect.stringMatching(
          /needs db, which has the wrong type" & \{ expected: Kysely<.*given: Kysely<Tables>/,
        ),
      })),
    );
  },
  300_000,
);
