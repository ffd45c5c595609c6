// The soak's tenant mode: each request leases its tenant's scope from a pool that is far too small.
import assert from 'node:assert/strict';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { currentScope } from '../../../dist/context.js';
import { asFunction, asInput, createScopePool, register, resolve } from '../../../dist/index.js';
import type { createApp } from './server.ts';

const TENANTS = 1000;
const MAX = 50;
const BUSY_TENANTS = 7;

/** Every other request is for a busy tenant, whose scope many share. The rest go round all tenants. */
const tenantOf = (user: number): number => (user % 2 ? user % BUSY_TENANTS : (user / 2) % TENANTS);

export function withTenants(app: ReturnType<typeof createApp>, fault: (what: unknown) => void) {
  const counts = { opened: 0, closed: 0, evictedInUse: 0 };
  const seen = new Uint8Array(TENANTS);
  let pool: ReturnType<typeof createScopePool>;

  async function inputs(tenant: number) {
    await yieldTurn();
    counts.opened++;
    seen[tenant] = 1;
    // Large enough for the heap to show a scope that the pool has not let go.
    return { db: { tenant, isOpen: true, cache: new Array(500).fill(tenant) } };
  }
  async function closeDb(db, { failed }) {
    if (!db.isOpen || failed) fault(`The database of tenant ${db.tenant} was closed twice, or as failed.`);
    db.isOpen = false;
    await yieldTurn();
    counts.closed++;
  }
  function inspect({ db, user }): void {
    if (db.tenant !== tenantOf(user)) fault(`User ${user} got another tenant's database.`);
    if (!db.isOpen) fault(`The database of tenant ${db.tenant} was closed under user ${user}.`);
  }
  const definitions = {
    db: asInput({ scope: 'tenant', dispose: closeDb }),
    // Its disposer is the last thing that a request does.
    session: asFunction(({ db, user }) => ({ db, user }), {
      lifetime: 'scoped',
      dispose: (session) => yieldTurn(session).then(inspect),
    }),
  };

  return {
    ...app,
    settings(userOf) {
      const [container, ...rest] = app.settings(userOf);
      pool = createScopePool(register(container, definitions), {
        name: 'tenant',
        inputs,
        max: MAX,
        idleMs: 1000,
        onError: fault,
      });
      return [(request) => pool.lease(tenantOf(Number(userOf(request)))), ...rest];
    },
    route(services, path: string, user: unknown) {
      inspect(resolve(currentScope(), 'session'));
      if (Number(user) % 101 === 0) {
        counts.evictedInUse++;
        pool.evict(tenantOf(Number(user))).catch(fault);
      }
      return app.route(services, path, user);
    },
    async finish(): Promise<void> {
      assert(counts.opened - counts.closed <= MAX, 'The idle pool is over its limit.');
      await pool.close();
      assert.equal(counts.closed, counts.opened);
      console.log(`${seen.filter(Boolean).length} tenants went through a pool of ${MAX}:`, counts);
    },
  };
}
