import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core';

export const shops = pgTable('shops', { id: text().primaryKey(), name: text().notNull() });

export const stock = pgTable('stock', {
  shop: text().notNull(),
  item: text().notNull(),
  quantity: integer().notNull(),
});

export const orders = pgTable('orders', {
  id: serial().primaryKey(),
  shop: text().notNull(),
  userId: text('user_id').notNull(),
  item: text().notNull(),
  quantity: integer().notNull(),
  coupon: text(),
});

/** Stands in for migrations. PostgreSQL checks a deferred constraint at the commit, and not at the insert. */
export const SETUP = `
  CREATE TABLE IF NOT EXISTS shops (id text PRIMARY KEY, name text NOT NULL);
  CREATE TABLE IF NOT EXISTS stock (shop text, item text, quantity int NOT NULL, PRIMARY KEY (shop, item));
  CREATE TABLE IF NOT EXISTS orders (
    id serial PRIMARY KEY, shop text NOT NULL, user_id text NOT NULL, item text NOT NULL, quantity int NOT NULL,
    coupon text CONSTRAINT coupon_used_once UNIQUE DEFERRABLE INITIALLY DEFERRED
  );
  INSERT INTO shops VALUES ('north', 'North Tools'), ('south', 'South Tools') ON CONFLICT DO NOTHING;
  INSERT INTO stock VALUES ('north', 'chisel', 10), ('north', 'mallet', 3), ('south', 'saw', 5)
    ON CONFLICT DO NOTHING;
`;
