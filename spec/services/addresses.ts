// How a test reaches the servers that `servers.ts` has started.
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

const urlOf = (database: string) =>
  `postgres://tenon@${encodeURIComponent(inject('postgresFolder'))}:5432/${database}`;

/** Creates an empty database, and gives its URL. It lasts as long as the server. */
export async function createDatabase(): Promise<string> {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const admin = new pg.Client(urlOf('postgres'));
  await admin.connect();
  await admin.query(`create database ${name}`).finally(() => admin.end());
  return urlOf(name);
}

/** The options for `new Redis(…)`, or for BullMQ's `connection`. All tests share this server, so each needs its own keys. */
export const redisConnection = () => ({ path: inject('redisSocket') });
