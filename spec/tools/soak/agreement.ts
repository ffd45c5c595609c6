// The soak with `--transactions`: what each client is told must agree with what PostgreSQL holds at that moment.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, type ClientRequest, createServer, get } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import startServers from '../../services/servers.ts';
import { ADAPTERS } from './adapters.ts';
import { createStore, LOST, SCHEMA, STORED } from './store.ts';

const AT_ONCE = 64;

/** What the client must hear for each path. One that leaves during the commit may have had its answer. */
const HEARD = {
  '/answer/whole': /success/,
  '/answer/stream': /success/,
  '/throw/later': /failure/,
  '/refuse/whole': /failure/,
  '/refuse/stream': /cut/,
  '/leave/before': /cut/,
  '/leave/during': /cut/,
  '/leave/plain': /cut/,
  '/vanish/whole': /cut|success/,
  '/vanish/stream': /cut|success/,
};
const PATHS = [...Object.keys(HEARD), ...Array(11).fill('/answer/whole'), ...Array(4).fill('/answer/stream')];
const pathOf = (user: number): string => PATHS[user % PATHS.length];
const mustBeStored = (user: number): boolean => /answer|vanish/.test(pathOf(user));

/** The users take turns at `adapters`, which share one pool. */
export async function checkAgreement(requests: number, adapters: string[], fault: (what: unknown) => never) {
  const places: Record<string, string> = {};
  const stopServers = await startServers({
    provide: (name, place) => Object.assign(places, { [name]: place }),
  });
  const address = { host: places.postgresFolder, port: 5432, user: 'tenon', database: 'postgres' };
  const [pool, readers] = [new pg.Pool({ ...address, max: 10 }), new pg.Pool({ ...address, max: 4 })];
  await readers.query(SCHEMA);

  const sent = new Map<number, ClientRequest>();
  const store = createStore(pool, requests, fault, (user) => sent.get(user)?.destroy());
  // Hono's Node server prints the error of each stream that breaks.
  const { error: print } = console;
  console.error = (...what) => void (what[0]?.code === 'COMMIT' || print(...what));
  const hosts = await Promise.all(
    adapters.map(async (name) => {
      const { scopes, listener } = await ADAPTERS[name](store);
      const server = createServer(listener).listen(0, '127.0.0.1');
      // A client that reuses a connection just as the server drops it would count as cut.
      server.keepAliveTimeout = 0;
      await once(server, 'listening');
      return { scopes, server };
    }),
  );
  const agent = new Agent({ keepAlive: true });
  const counts = { success: 0, failure: 0, cut: 0 };

  async function hear(user: number): Promise<keyof typeof counts> {
    const { port } = hosts[user % hosts.length].server.address();
    const request = get({ host: '127.0.0.1', port, path: pathOf(user), agent, headers: { 'x-user': user } });
    sent.set(user, request);
    try {
      const [response] = await once(
        request.on('error', () => {}),
        'response',
      );
      const body = await text(response);
      if (response.statusCode >= 400) return 'failure';
      return body === String(user) ? 'success' : fault(`User ${user} got the complete body "${body}".`);
    } catch {
      return 'cut';
    } finally {
      sent.delete(user);
    }
  }

  async function visit(user: number): Promise<void> {
    const heard = await hear(user);
    counts[heard]++;
    assert.match(heard, HEARD[pathOf(user)], `User ${user} at ${pathOf(user)} heard: ${heard}.`);
    if (heard === 'cut') return;
    const { rowCount } = await readers.query('select from parts where owner = $1', [user]);
    assert.equal(
      rowCount,
      heard === 'success' ? 2 : 0,
      `User ${user} heard ${heard}, and has ${rowCount} rows.`,
    );
  }

  const began = performance.now();
  let next = 0;
  const client = async (): Promise<void> => {
    while (next < requests) {
      if (next > 0 && next % 10_000 === 0) console.log(`${next} sent:`, counts);
      await visit(next++);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, client));
  // The server may not yet have heard of the last clients that left.
  const deadline = Date.now() + 20_000;
  while (store.outcomes.includes(0) && Date.now() < deadline) await sleep(5);
  for (const { scopes } of hosts) await scopes.drain({ signal: AbortSignal.timeout(20_000) });
  const seconds = (performance.now() - began) / 1000;
  console.log(`${requests} requests to ${adapters.join(', ')} in ${seconds.toFixed(1)} s:`, counts);

  const { rows } = await readers.query('select owner, count(*)::int from parts group by owner');
  const parts = new Map(rows.map(({ owner, count }) => [owner, count]));
  for (let user = 0; user < requests; user++) {
    const found = { user, rows: parts.get(user) ?? 0, outcome: store.outcomes[user] };
    assert.deepEqual(
      found,
      mustBeStored(user) ? { user, rows: 2, outcome: STORED } : { user, rows: 0, outcome: LOST },
    );
  }
  const open = await readers.query("select from pg_stat_activity where state like 'idle in transaction%'");
  assert.deepEqual([pool.idleCount, pool.waitingCount, open.rowCount], [pool.totalCount, 0, 0]);
  console.log(
    `${parts.size} users have both rows, and the rest have none. Every client and disposer was told so.`,
  );
  console.log(`The pool ends idle, with ${pool.totalCount} connections.`);

  agent.destroy();
  for (const { server } of hosts) server.close();
  // `end` resolves before the connections have closed, so the server's stop may still reach them.
  await Promise.all([pool, readers].map((each) => each.on('error', () => {}).end()));
  await stopServers();
}
