// Real signals to a process that has a BullMQ worker, an HTTP server and PostgreSQL.
import { once } from 'node:events';
import { request } from 'node:http';
import { Queue } from 'bullmq';
import { describe, expect, it, onTestFinished } from 'vitest';
import { eventually } from '../docs/programs.ts';
import { redisConnection } from './addresses.ts';
import { openLedger } from './ledger.ts';
import { useProject } from './project.ts';

const launch = useProject();
const names = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}-${index}`);
let redisDatabases = 0;

async function openOffice() {
  const ledger = await openLedger();
  // The recipe fixes the name of its queue, so each test takes a database of its own.
  const connection = { ...redisConnection(), db: ++redisDatabases };
  const queue = new Queue('invoices', { connection });
  onTestFinished(() => queue.close());

  async function start(variables = {}) {
    const addresses = { DATABASE_URL: ledger.url, REDIS_SOCKET: connection.path, REDIS_DB: connection.db };
    const office = launch('office.js', { ...addresses, ...variables });
    await office.printed(/Started in/);
    const url = await office.printed(/http:\S+/);
    const post = (name) =>
      once(request(`${url}/${name}`, { method: 'POST' }).end(), 'response').then(
        ([response]) => response.resume().statusCode,
        () => 'no answer',
      );
    return { ...office, post };
  }
  return {
    ledger,
    start,
    add: (orders) => queue.addBulk(orders.map((order) => ({ name: 'send', data: { order } }))),
    counts: () => queue.getJobCounts('waiting', 'active', 'completed', 'failed'),
    jobs: (state) => queue.getJobs([state]),
  };
}

describe('on SIGTERM', () => {
  it('the work under way commits or rolls back whole, and a second process does the other jobs', async () => {
    const { ledger, start, add, counts, jobs } = await openOffice();
    const [begun, later] = [names('job', 3), names('later', 10)];
    await ledger.shut('job');
    await ledger.shut('web');
    await add([...begun, 'job-throws', 'job-refused', ...later]);
    const first = await start();
    const answers = Promise.all(['web-fine', 'web-throws', 'web-refused'].map(first.post));
    await ledger.halfway(8);

    first.child.kill('SIGTERM');
    await first.printed(/Stopping after SIGTERM/);
    expect(await first.post('too-late')).toBe('no answer');
    await ledger.open('web');
    expect(await answers).toEqual([201, 500, 500]);
    await first.printed(/closed server/);
    await ledger.open('job');

    const { status, stdout, stderr } = await first.ended;
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout.match(/(?<=closed )\w+/g)).toEqual(['server', 'worker', 'sendInvoice', 'pool']);
    expect(await ledger.stored()).toEqual([...begun, 'web-fine']);
    expect(await counts()).toMatchObject({ completed: 3, failed: 2, active: 0, waiting: 10 });
    expect((await jobs('failed')).map(({ failedReason }) => failedReason).sort()).toEqual([
      expect.stringMatching(/^Committing "tx" failed: duplicate key/),
      'The work went wrong.',
    ]);

    const second = await start();
    await eventually(async () => expect(await counts()).toMatchObject({ completed: 13, waiting: 0 }));
    second.child.kill('SIGTERM');
    expect(await second.ended).toMatchObject({ status: 0, stderr: '' });
    expect(await ledger.stored()).toEqual([...begun, ...later, 'web-fine']);
  });

  it('under load, every job is stored once, and exactly those requests that were answered with 201', async () => {
    const { ledger, start, add, counts } = await openOffice();
    const [orders, confirmed] = [[], []];
    for (const round of [1, 2, 3]) {
      const office = await start();
      const batch = names(`job${round}`, 300);
      orders.push(...batch);
      await add(batch);
      async function client(prefix) {
        for (let i = 0; (await office.post(`${prefix}-${i}`)) === 201; i++) {
          if (confirmed.push(`${prefix}-${i}`) % 40 === 0 && !office.child.killed)
            office.child.kill('SIGTERM');
        }
      }
      await Promise.all(names(`web${round}`, 8).map(client));
      expect(await office.ended).toMatchObject({ status: 0, stderr: '' });
      expect(await counts()).toMatchObject({ active: 0, failed: 0 });
    }

    await start();
    await eventually(async () => expect(await counts()).toMatchObject({ active: 0, waiting: 0 }));
    expect(await counts()).toMatchObject({ completed: orders.length, failed: 0 });
    expect(await ledger.stored()).toEqual([...orders, ...confirmed].sort());
  });

  it('a request that outlasts graceMs is cut and rolled back, although its handler goes on to succeed', async () => {
    const { ledger, start } = await openOffice();
    await ledger.shut('web');
    const office = await start({ GRACE_MS: 50 });
    const answer = office.post('web-slow');
    await ledger.halfway(1);

    office.child.kill('SIGTERM');
    expect(await answer).toBe('no answer');
    await ledger.open('web');
    expect(await office.ended).toMatchObject({ status: 0, stderr: '' });
    expect(await ledger.stored()).toEqual([]);
  });

  it('a job that outlasts the deadline stores nothing and stays in Redis, and the exit code is 1', async () => {
    const { ledger, start, add, counts } = await openOffice();
    await ledger.shut('job');
    await add(['job-slow']);
    const office = await start({ TIMEOUT_MS: 2000 });
    await ledger.halfway(1);

    office.child.kill('SIGTERM');
    const { status, stderr } = await office.ended;
    await ledger.open('job');
    await ledger.halfway(0);
    expect([status, stderr]).toEqual([1, expect.stringContaining('"sendInvoice" is still running')]);
    expect(await ledger.stored()).toEqual([]);
    expect(await counts()).toMatchObject({ active: 1, completed: 0, failed: 0 });
  });
});
