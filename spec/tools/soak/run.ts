// Usage: npm run soak [-- [requests] [--adapter express|fastify|koa|hono] [--tenants | --transactions]]
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, type ClientRequest, createServer, get, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { ADAPTERS } from './adapters.ts';
import { checkAgreement } from './agreement.ts';
import { createApp } from './server.ts';
import { withTenants } from './tenants.ts';

const { values, positionals } = parseArgs({
  options: { adapter: { type: 'string' }, tenants: { type: 'boolean' }, transactions: { type: 'boolean' } },
  allowPositionals: true,
});
const ADAPTER = values.adapter ?? 'express';
const REQUESTS = Number(positionals[0] ?? 100_000);
const AT_ONCE = 64;
const ROUNDS = 10;
/** The heap grows at first, while code is compiled and pools fill. */
const WARM_ROUNDS = 3;
const MOST_GROWTH = 2 * 2 ** 20;
const MOST_MINUTES = values.transactions ? 45 : 15;

assert(
  REQUESTS >= 1000 && REQUESTS <= 1e6 && REQUESTS % 100 === 0,
  'Give a multiple of 100, from 1,000 to a million.',
);
assert(Object.hasOwn(ADAPTERS, ADAPTER), `The adapters are ${Object.keys(ADAPTERS).join(', ')}.`);
assert(globalThis.gc, 'Run with --expose-gc.');
const collect = globalThis.gc;

function fault(what: unknown): never {
  console.error(what);
  process.exit(1);
}
setTimeout(fault, MOST_MINUTES * 60_000, `Not done after ${MOST_MINUTES} minutes.`).unref();

if (values.transactions) {
  await checkAgreement(REQUESTS, values.adapter ? [ADAPTER] : Object.keys(ADAPTERS), fault);
  process.exit();
}

const leaving = new Map<number, ClientRequest>();
const app = createApp(REQUESTS, fault, (user) => leaving.get(user)?.destroy());
const { books } = app;
const tenants = values.tenants ? withTenants(app, fault) : undefined;
const { scopes, listener } = await ADAPTERS[ADAPTER](tenants ?? app);
const server = createServer(listener).listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address() as AddressInfo;
const agent = new Agent({ keepAlive: true });
const counts = { answered: 0, thrown: 0, abandoned: 0 };

function pathOf(user: number): string {
  const turn = Math.floor(user / 10);
  if (user % 10 === 3) return `/leave/${['before', 'during', 'plain'][turn % 3]}`;
  return user % 10 === 7 ? `/throw/${['now', 'later'][turn % 2]}` : '/answer';
}

async function visit(user: number): Promise<void> {
  const path = pathOf(user);
  const request = get({ host: '127.0.0.1', port, path, agent, headers: { 'x-user': user } });
  if (path.startsWith('/leave')) {
    leaving.set(user, request);
    await assert.rejects(once(request, 'response'), { code: 'ECONNRESET' });
    leaving.delete(user);
    counts.abandoned++;
    return;
  }
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  if (path.startsWith('/throw')) {
    assert.deepEqual([response.statusCode, await text(response)], [500, 'expected']);
    counts.thrown++;
  } else {
    assert.equal(await text(response), String(user));
    counts.answered++;
  }
}

/** Sends one round, and gives the size of the heap once the server is idle again. */
async function round(from: number, to: number): Promise<number> {
  let next = from;
  const client = async (): Promise<void> => {
    while (next < to) await visit(next++);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, client));
  // The server may not yet have heard of the last clients that left.
  const deadline = Date.now() + 20_000;
  while (books.connections.opened.subarray(from, to).includes(0) && Date.now() < deadline) await sleep(5);
  await scopes.drain({ signal: AbortSignal.timeout(20_000) });
  await sleep(20);
  collect();
  return process.memoryUsage().heapUsed;
}

const began = performance.now();
const heaps: number[] = [];
const size = REQUESTS / ROUNDS;
for (let from = 0; from < REQUESTS; from += size) heaps.push(await round(from, from + size));
const seconds = (performance.now() - began) / 1000;
agent.destroy();
server.close();

const settled = heaps.slice(WARM_ROUNDS - 1);
const growth = Math.max(...settled) - (settled[0] as number);
console.log(`${REQUESTS} requests to ${ADAPTER} in ${seconds.toFixed(1)} s:`, counts);
console.log(`Heap after each tenth, in MiB: ${heaps.map((bytes) => (bytes / 2 ** 20).toFixed(2)).join(' ')}`);
console.log(`Growth after warming up: ${Math.round(growth / 1024)} KiB`);

for (const [name, { opened, closed, failed }] of Object.entries(books)) {
  for (let user = 0; user < REQUESTS; user++) {
    const found = { name, user, opened: opened[user], closed: closed[user], failed: failed[user] };
    assert.deepEqual(found, { name, user, opened: 1, closed: 1, failed: Number(pathOf(user) !== '/answer') });
  }
}
await tenants?.finish();
assert(growth < MOST_GROWTH, 'The heap grows.');
console.log(
  `${2 * REQUESTS} resources were closed once each, with the right outcome. No user saw another's.`,
);
