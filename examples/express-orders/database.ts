import { PGlite } from '@electric-sql/pglite';
import { drizzle, type PgliteDatabase } from 'drizzle-orm/pglite';
import type { Use } from 'tenon-di';
import type { Config } from './config.ts';
import type { Check } from './health.ts';
import type { Log } from './log.ts';
import { SETUP } from './tables.ts';

export type Database = PgliteDatabase & { $client: PGlite };
export type Transaction = Parameters<Parameters<Database['transaction']>[0]>[0];

export async function openDatabase({ config }: { config: Config }): Promise<Database> {
  const client = new PGlite(config.dataDir);
  await client.exec(SETUP);
  return drizzle(client);
}

export async function closeDatabase(db: Database): Promise<void> {
  await db.$client.close();
  console.log('Database closed.');
}

/**
 * `db.transaction(use)` is all that `asTransaction` needs. The rest only shows how each transaction ends.
 * PGlite has one connection, so requests take turns, and a request that has `tx` must not wait for a query on `db`.
 */
export async function transact(
  { db, log }: { db: Database; log: Log },
  use: Use<Transaction>,
): Promise<void> {
  try {
    await db.transaction(use);
    log('committed');
  } catch (error) {
    log(`rolled back: ${(error as Error).message}`);
    throw error;
  }
}

export function checkDatabase({ db }: { db: Database }): Check {
  return { name: 'database', passes: () => db.execute('SELECT 1').then(() => true) };
}
