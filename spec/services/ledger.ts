// The test's side of `fixtures/ledger.js`: its table, its gates, and what has been stored.
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../docs/programs.ts';
import { createDatabase } from './addresses.ts';

export async function openLedger() {
  const url = await createDatabase();
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(
    'create table entries (name text, side text, unique (name, side) deferrable initially deferred)',
  );
  const waiting =
    "select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";

  return {
    url,
    shut: (gate: string) => client.query('select pg_advisory_lock(hashtext($1))', [gate]),
    open: (gate: string) => client.query('select pg_advisory_unlock(hashtext($1))', [gate]),
    /** Resolves once so many transactions have written one row of their two, and wait at a gate. */
    halfway: (count: number) =>
      eventually(async () => expect((await client.query(waiting)).rowCount).toBe(count)),
    /** The names of the stored work, sorted. It fails the test if any of it is not whole. */
    async stored(): Promise<string[]> {
      const { rows } = await client.query('select name, count(*)::int from entries group by name');
      expect(rows.filter(({ count }) => count !== 2)).toEqual([]);
      return rows.map(({ name }) => name).sort();
    },
  };
}
