// What `fastify.close()` waits for, and what it does not.
import { once } from 'node:events';
import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import { resolve } from 'tenon-di';
import { fastifyScopes } from 'tenon-di/fastify';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { gate, NO_GRACE, shop, signal, turn } from './support.ts';

const LOOPBACK = { host: '127.0.0.1', port: 0 };

function setUp() {
  const { app, txs } = shop();
  const scopes = fastifyScopes(app, { user: () => 'ada', signal }, NO_GRACE);
  return { fastify: Fastify(), scopes, areOpen: () => txs.map((tx) => tx.isOpen) };
}

describe.each([
  ['has listened', async (fastify) => (await fetch(await fastify.listen(LOOPBACK))).text()],
  ['has never listened', (fastify) => fastify.inject('/')],
])('an instance that %s', (_name, send) => {
  /** A route whose scope is held until some time after the server has closed. */
  function addRoute(routes, scopes) {
    const work = gate();
    routes.server.once('close', () => turn().then(work.open));
    routes.get(
      '/',
      scopes.handle(({ tx }, request) => scopes.hold(request, work) && tx.user),
    );
  }

  it.each(['the root', 'a child'])(
    'drains before every `onClose` hook, with the plug-in in %s',
    async (place) => {
      const { fastify, scopes, areOpen } = setUp();
      const seen = {};
      const watch = (instance, name) => instance.addHook('onClose', async () => (seen[name] = areOpen()));
      const mount = async (routes) => {
        await routes.register(scopes.plugin);
        addRoute(routes, scopes);
      };
      watch(fastify, 'before');
      await fastify.register(async (child) => watch(child, 'earlierChild'));
      await (place === 'the root' ? mount(fastify) : fastify.register(mount));
      watch(fastify, 'after');
      fastify.register(async (child) => watch(child, 'laterChild'));
      await send(fastify);
      expect(areOpen()).toEqual([true]);
      await fastify.close();
      expect(seen).toEqual({ before: [false], earlierChild: [false], after: [false], laterChild: [false] });
    },
  );

  it('drains even if an earlier `preClose` hook fails', async () => {
    const { fastify, scopes, areOpen } = setUp();
    fastify.addHook('preClose', () => Promise.reject(new Error('broken')));
    await fastify.register(scopes.plugin);
    addRoute(fastify, scopes);
    await send(fastify);
    await fastify.close().catch(() => {});
    expect(areOpen()).toEqual([false]);
  });
});

it('closes an instance that was never ready', async () => {
  const { fastify, scopes } = setUp();
  const closed = gate();
  fastify.register(scopes.plugin).addHook('onClose', async () => closed.open('closed'));
  await fastify.close();
  expect(await closed).toBe('closed');
});

describe.each(['before', 'after'])('a WebSocket whose plug-in is registered %s ours', (order) => {
  const USES = {
    nothing: () => ({}),
    'a plain hook': () => ({ preHandler: async (request) => void resolve(request.scope, 'tx') }),
    'a wrapped hook': (scopes) => ({ preHandler: scopes.handle(({ tx }) => void tx) }),
  };

  async function serve(user: string) {
    const { fastify, scopes, areOpen } = setUp();
    const plugins = order === 'before' ? [websocket, scopes.plugin] : [scopes.plugin, websocket];
    for (const plugin of plugins) await fastify.register(plugin);
    fastify.get('/', { websocket: true, ...USES[user](scopes) }, (socket, request) => {
      socket.on('message', () => socket.send(user === 'nothing' ? 'ada' : resolve(request.scope, 'tx').user));
    });
    return { fastify, areOpen };
  }

  async function ask(client) {
    client.send('who');
    return String((await once(client, 'message'))[0]);
  }

  it.each(Object.keys(USES))('does not make close wait, if %s has used the scope', async (user) => {
    const { fastify, areOpen } = await serve(user);
    const client = new WebSocket((await fastify.listen(LOOPBACK)).replace('http', 'ws'));
    await once(client, 'open');
    expect(await ask(client)).toBe('ada');
    await fastify.close();
    expect(areOpen()).toEqual(user === 'nothing' ? [] : [false]);
  });

  it('does not make close wait after a test has opened it with `injectWS`, and ended it', async () => {
    const { fastify, areOpen } = await serve('a plain hook');
    const client = await (await fastify.ready()).injectWS('/');
    expect(await ask(client)).toBe('ada');
    client.terminate();
    await fastify.close();
    expect(areOpen()).toEqual([false]);
  });
});
