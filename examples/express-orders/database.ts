import { PGlite } from '@electric-sql/pglite';
import type { Config } from './config.ts';

export async function openDatabase({ config }: { config: Config }): Promise<PGlite> {
  const db = new PGlite(config.dataDir);
  await db.exec(`
    CREATE TABLE IF NOT EXISTS stock (item text PRIMARY KEY, quantity int NOT NULL);
    CREATE TABLE IF NOT EXISTS orders (id serial PRIMARY KEY, user_id text, item text, quantity int);
    INSERT INTO stock VALUES ('chisel', 10), ('mallet', 3) ON CONFLICT DO NOTHING;
  `);
  return db;
}
