// A connection of the test's own, which sees what other clients of the database see.
import pg from 'pg';
import { expect, vi } from 'vitest';
import { LOCK, SCHEMA } from './shop.ts';

export type Server = Awaited<ReturnType<typeof observe>>;

export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

const OTHERS = `pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()
  and backend_type = 'client backend'`;
const WAITING = `${OTHERS} and wait_event = 'advisory'`;

/** Connects to the empty database at `url`, and creates the shop in it. */
export async function observe(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(SCHEMA);
  const count = async (rows: string) => (await client.query(`select 1 from ${rows}`)).rowCount;

  return {
    items: async () =>
      (await client.query('select item from orders order by id')).rows.map(({ item }) => item),
    busy: () => count(`${OTHERS} and xact_start is not null`),
    empty: () => client.query('delete from orders'),
    /** Makes the commit of `ITEMS.stuck` wait. */
    block: () => client.query(`select pg_advisory_lock(${LOCK})`),
    /** Resolves once a commit waits. */
    blocked: () => eventually(async () => expect(await count(WAITING)).toBe(1)),
    unblock: () => client.query('select pg_advisory_unlock_all()'),
    /** Makes the commit that waits fail. */
    cancel: () => client.query(`select pg_cancel_backend(pid) from ${WAITING}`),
    /** Closes the connection of the commit that waits, and resolves once it is gone. */
    terminate: () => client.query(`select pg_terminate_backend(pid, 60000) from ${WAITING}`),
    close: () => client.end(),
  };
}
