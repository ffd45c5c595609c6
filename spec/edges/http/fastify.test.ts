import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import Fastify from 'fastify';
import { resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { fastifyScopes } from 'tenon-di/fastify';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fired, gate, NO_GRACE, problem, shop, signal, turn } from './support.ts';
import { connect } from './wire.ts';

const FAILED = { failed: true };
const FINE = { failed: false };
const broken = new Error('broken');
const providers = { user: (request) => request.headers['x-user'] ?? 'guest', signal };

async function setUp(options = {}, settings = {}) {
  const { app, txs, outcomes } = shop();
  const scopes = fastifyScopes(app, providers, { ...NO_GRACE, ...options });
  const fastify = Fastify({ forceCloseConnections: true, ...settings });
  await fastify.register(scopes.plugin);
  const isOpen = () => turn().then(() => txs.map((tx) => tx.isOpen));
  return { fastify, scopes, outcomes, isOpen, drained: () => scopes.drain().then(outcomes) };
}

/** Sends a request, and leaves as soon as the server has it. */
async function abandon(fastify) {
  const client = await connect(await fastify.listen({ host: '127.0.0.1', port: 0 }));
  onTestFinished(() => fastify.close());
  client.send('GET /');
  const [, res] = await once(fastify.server, 'request');
  await turn();
  client.leave();
  await once(res, 'close');
}

it('shares one scope among hooks, the handler, `of` and `request.scope`', async () => {
  const { fastify, scopes, drained } = await setUp({ around: runInScope });
  const seen = new Set();
  const see = (scope) => void seen.add(resolve(scope, 'tx').isOpen && scope);
  fastify
    .addHook('onRequest', async (request) => see(request.scope))
    .addHook('onResponse', async (request) => see(scopes.of(request)))
    .post('/', { preHandler: scopes.handle(() => see(currentScope())) }, (request) => {
      see(currentScope());
      return request.body;
    });
  expect((await fastify.inject({ method: 'POST', url: '/', body: [1] })).json()).toEqual([1]);
  expect(await drained()).toEqual([FINE]);
  expect([...seen]).toEqual([expect.any(Object)]);
});

it('runs `around` once for a handler, and keeps `this` for a plain one', async () => {
  const around = vi.fn((_scope, run) => run());
  const { fastify, scopes } = await setUp({ around });
  fastify.get(
    '/handle',
    scopes.handle(({ user }) => user),
  );
  fastify.decorate('shop', 'tools').get('/plain', function () {
    return this.shop;
  });
  expect([(await fastify.inject('/handle')).body, (await fastify.inject('/plain')).body]).toEqual([
    'guest',
    'tools',
  ]);
  expect(around).toHaveBeenCalledTimes(2);
});

it.each(['handle', 'plain'])('sends no reply for a %s handler that replies from a callback', async (kind) => {
  const { fastify, scopes } = await setUp();
  const later = (reply) => void turn().then(() => reply.send('later'));
  fastify.get(
    '/',
    kind === 'plain' ? (_request, reply) => later(reply) : scopes.handle((_s, _r, reply) => later(reply)),
  );
  expect((await fastify.inject('/')).body).toBe('later');
});

it('stops at a hook that has replied', async () => {
  const { fastify, scopes, drained } = await setUp();
  const handler = vi.fn();
  fastify.get(
    '/',
    { preHandler: scopes.handle(({ tx }, _request, reply) => reply.code(401).send(tx.user)) },
    handler,
  );
  expect((await fastify.inject('/')).statusCode).toBe(401);
  expect([await drained(), handler.mock.calls]).toEqual([[FINE], []]);
});

it('rolls back a 400 from validation, and an error that the error handler answers with 200', async () => {
  const { fastify, drained } = await setUp();
  fastify
    .addHook('onRequest', async (request) => void resolve(request.scope, 'tx'))
    .setErrorHandler((_error, request) => resolve(request.scope, 'tx').isOpen)
    .get('/', { schema: { querystring: { type: 'object', required: ['id'] } } }, (_request, reply) =>
      reply.send(broken),
    );
  expect([(await fastify.inject('/')).body, (await fastify.inject('/?id=1')).body]).toEqual(['true', 'true']);
  expect(await drained()).toMatchObject([{ error: { code: 'FST_ERR_VALIDATION' } }, { error: broken }]);
});

it('keeps the scope of a plain handler that works after its reply, sees it throw, and makes close wait', async () => {
  const { fastify, isOpen, outcomes } = await setUp();
  const work = gate();
  fastify.get('/', async (request, reply) => {
    await reply.send(resolve(request.scope, 'tx').user);
    await work;
    throw broken;
  });
  await fastify.inject('/');
  const closed = fastify.close().then(outcomes);
  expect(await isOpen()).toEqual([true]);
  work.open();
  expect(await closed).toEqual([{ failed: true, error: broken }]);
});

it('keeps the scope of a handler that has timed out', async () => {
  const { fastify, isOpen, drained } = await setUp({}, { handlerTimeout: 5 });
  const work = gate();
  fastify.get('/', (request) => resolve(request.scope, 'tx') && work);
  expect((await fastify.inject('/')).statusCode).toBe(503);
  expect(await isOpen()).toEqual([true]);
  work.open();
  expect(await drained()).toMatchObject([FAILED]);
});

it("picks the container after a route's own hooks", async () => {
  const { app } = shop();
  const pick = vi.fn((request) => Promise.resolve(request.tenant && app));
  const fastify = Fastify();
  await fastify.register(fastifyScopes(pick, providers).plugin);
  const preHandler = async (request) => void Object.assign(request, { tenant: 'acme' });
  fastify.get('/', { preHandler }, (request) => resolve(request.scope, 'user'));
  expect((await fastify.inject('/')).body).toBe('guest');
});

it('serves a route that was added before the plug-in had loaded', async () => {
  const { app, outcomes } = shop();
  const fastify = Fastify();
  fastify.register(fastifyScopes(app, providers).plugin);
  fastify.get('/', async (request) => resolve(request.scope, 'tx') && Promise.reject(broken));
  await fastify.inject('/');
  await fastify.close();
  expect(outcomes()).toEqual([{ failed: true, error: broken }]);
});

it('leaves alone a handler that another plug-in calls with its own arguments', async () => {
  const { fastify } = await setUp();
  fastify.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = (request) => handler('socket', request);
  });
  fastify.get('/', (socket, request) => `${socket} ${resolve(request.scope, 'user')}`);
  expect((await fastify.inject('/')).body).toBe('socket guest');
});

it('says that `of` needs the plug-in', async () => {
  const scopes = fastifyScopes(shop().app, providers);
  const response = await Fastify()
    .get('/', (request) => scopes.of(request))
    .inject('/');
  expect(response.json()).toMatchObject(problem('NO_SCOPE', 'scopes.plugin'));
});

describe('a client that leaves', () => {
  it('costs no grace period when an async handler then returns nothing', async () => {
    const { fastify, drained } = await setUp();
    await abandon(
      fastify.get(
        '/',
        async ({ scope }) => void (resolve(scope, 'tx') && (await fired(resolve(scope, 'signal')))),
      ),
    );
    expect(await drained()).toEqual([FAILED]);
  });

  it('costs none when an async handler has returned the reply of a stream, which then never settles', async () => {
    const { fastify, drained } = await setUp();
    fastify.addHook('onRequest', async (request) => void resolve(request.scope, 'tx'));
    await abandon(fastify.get('/', async (_request, reply) => reply.send(new PassThrough())));
    expect(await drained()).toEqual([FAILED]);
  });

  it.each([
    ['returns nothing', (later) => (request, reply) => void later(request, reply)],
    ['is async and returns the reply', (later) => async (request, reply) => later(request, reply) && reply],
  ])('leaves the scope to the callback of a plain handler that %s', async (_how, toHandler) => {
    const { fastify, isOpen, drained } = await setUp();
    const work = gate();
    const later = (request, reply) =>
      resolve(request.scope, 'tx') && work.then(() => void reply.send('late'));
    await abandon(fastify.get('/', toHandler(later)));
    expect(await isOpen()).toEqual([true]);
    work.open();
    expect(await drained()).toEqual([FAILED]);
  });
});

it('gives a handler its Fastify instance as `this`', async () => {
  const { fastify, scopes } = await setUp();
  fastify.decorate('greeting', 'Hello').get(
    '/',
    scopes.handle(function ({ user }) {
      return `${this.greeting}, ${user}`;
    }),
  );
  expect((await fastify.inject('/')).body).toBe('Hello, guest');
});

it('keeps the scope for the first `onResponse` hook, and reports one that comes too late', async () => {
  const reported = gate();
  const { fastify, scopes } = await setUp({ onError: reported.open });
  const seen: boolean[] = [];
  const audit = scopes.handle(({ tx }) => turn().then(() => void seen.push(tx.isOpen)));
  fastify.addHook('onResponse', audit).addHook('onResponse', audit);
  fastify.get('/', () => 'done');
  onTestFinished(() => fastify.close());
  await fetch(await fastify.listen({ host: '127.0.0.1', port: 0 }));
  expect(await reported).toMatchObject({ code: 'DISPOSED' });
  expect(seen).toEqual([true]);
});

it('answers a kept-alive request that is under way, and then closes without waiting for its client', async () => {
  const { fastify, scopes, outcomes } = await setUp({}, { forceCloseConnections: undefined });
  const entered = gate();
  fastify.get(
    '/',
    scopes.handle(async ({ tx }) => {
      entered.open();
      await vi.waitUntil(() => !fastify.server.listening);
      return tx.user;
    }),
  );
  const response = fetch(await fastify.listen({ host: '127.0.0.1', port: 0 }));
  await entered;
  await fastify.close();
  expect(await (await response).text()).toBe('guest');
  expect(outcomes()).toEqual([FINE]);
});
