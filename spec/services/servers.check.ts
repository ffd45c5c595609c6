import { Queue } from 'bullmq';
import pg from 'pg';
import { expect, it, onTestFinished } from 'vitest';
import { createDatabase, redisConnection } from './addresses.ts';

it('reaches a PostgreSQL that listens on no port', async () => {
  const client = new pg.Client(await createDatabase());
  await client.connect();
  onTestFinished(() => client.end());
  expect((await client.query('show listen_addresses')).rows).toEqual([{ listen_addresses: '' }]);
});

it('reaches a Redis that keeps a job', async () => {
  const queue = new Queue('reached', { connection: redisConnection() });
  onTestFinished(() => queue.close());
  await queue.add('greet', {});
  expect(await queue.getWaitingCount()).toBe(1);
});
