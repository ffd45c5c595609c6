import { eq } from 'drizzle-orm';
import { createScopePool, type Declared, type ScopePool } from 'tenon-di';
import type { Database } from './database.ts';
import type { Mailer } from './receipts/mail.ts';
import { Refusal } from './refusal.ts';
import type { Orders } from './sales/orders.ts';
import { shops } from './tables.ts';
import type { User } from './user.ts';

/** A tenant. Each has its own stock, orders and mailer. */
export interface Shop {
  readonly id: string;
  readonly name: string;
}

/** What requests and jobs take from the container. The compiler checks that it is there. */
export interface PerShop {
  shop: Shop;
  user: User;
  orders: Orders;
  mailer: Mailer;
}

export type App = Declared<PerShop, 'user'>;
export type Shops = ScopePool<string, App>;

/** One scope for each shop, opened at its first use and never closed under a request or a job. */
export function openShops({ app, db }: { app: App; db: Database }): Shops {
  return createScopePool(app, {
    name: 'shop',
    max: 100,
    idleMs: 60_000,
    async inputs(id) {
      const [shop] = await db.select().from(shops).where(eq(shops.id, id));
      if (!shop) throw new Refusal(404, 'There is no such shop.');
      return { shop };
    },
  });
}
