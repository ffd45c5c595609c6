import { PGlite } from '@electric-sql/pglite';
import type { Config } from './config.ts';
import type { Check } from './health.ts';

export async function openDatabase({ config }: { config: Config }): Promise<PGlite> {
  const db = new PGlite(config.dataDir);
  await db.exec(`
    CREATE TABLE IF NOT EXISTS shops (id text PRIMARY KEY, name text NOT NULL);
    CREATE TABLE IF NOT EXISTS stock (shop text, item text, quantity int NOT NULL, PRIMARY KEY (shop, item));
    CREATE TABLE IF NOT EXISTS orders (id serial PRIMARY KEY, shop text, user_id text, item text, quantity int);
    INSERT INTO shops VALUES ('north', 'North Tools'), ('south', 'South Tools') ON CONFLICT DO NOTHING;
    INSERT INTO stock VALUES ('north', 'chisel', 10), ('north', 'mallet', 3), ('south', 'saw', 5)
      ON CONFLICT DO NOTHING;
  `);
  return db;
}

export async function closeDatabase(db: PGlite): Promise<void> {
  await db.close();
  console.log('Database closed.');
}

export function checkDatabase({ db }: { db: PGlite }): Check {
  return { name: 'database', passes: () => db.query('SELECT 1').then(() => true) };
}
