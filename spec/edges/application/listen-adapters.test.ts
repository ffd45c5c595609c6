// What `close` means for the scope of a request, on each adapter that a Node server can carry.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { getRequestListener } from '@hono/node-server';
import compression from 'compression';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import Koa from 'koa';
import { asFunction, createContainer, resolve } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { EXPRESSES, gate, NO_GRACE } from '../http/support.ts';
import { aWhile, dial, dial2, HTTP1, HTTP2, serve, until } from './closing/stage.ts';

const EVENTS = 'text/event-stream';
const toListener = (fetch) => getRequestListener(fetch, { overrideGlobalObjects: false });

function shop() {
  const log = [];
  const tx = asFunction(() => ({}), {
    lifetime: 'scoped',
    commit: () => void log.push('committed'),
    dispose: (_tx, { failed }) => aWhile().then(() => log.push(failed ? 'failed' : 'succeeded')),
  });
  const options = { ...NO_GRACE, onError: (error) => log.push(error) };
  return { log, settings: [createContainer({ tx }), {}, options] };
}

const toResponse = ({ type, body }) =>
  new Response(Readable.toWeb(body), { headers: { 'content-type': type } });

/** Each serves `reply`, a content type and a stream, from a handler that uses the transaction. */
const ADAPTERS = {
  ...Object.fromEntries(
    EXPRESSES.map(([name, express]) => [
      name,
      (settings, { type, body }) => {
        const scopes = requestScopes(...settings);
        const route = (req, res) => resolve(scopes.of(req), 'tx') && body.pipe(res.type(type));
        return { scopes, listener: express().use(scopes.middleware).use(route) };
      },
    ]),
  ),
  Koa(settings, reply) {
    const scopes = koaScopes(...settings);
    const route = scopes.handle(({ tx }, ctx) => tx && Object.assign(ctx, reply));
    const koa = Object.assign(new Koa(), { silent: true });
    return { scopes, listener: koa.use(scopes.middleware).use(route).callback() };
  },
  async Fastify(settings, { type, body }) {
    const scopes = fastifyScopes(...settings);
    const fastify = Fastify();
    await fastify.register(scopes.plugin);
    fastify.get(
      '/',
      scopes.handle(({ tx }, _request, reply) => tx && reply.type(type).send(body)),
    );
    await fastify.ready();
    return { scopes, listener: fastify.routing };
  },
  Hono(settings, reply) {
    const scopes = honoScopes(...settings);
    const route = scopes.handle(({ tx }) => tx && toResponse(reply));
    return { scopes, listener: toListener(new Hono().use(scopes.middleware).get('/', route).fetch) };
  },
  fetch(settings, reply) {
    const scopes = fetchScopes(...settings);
    return { scopes, listener: toListener(scopes.handle(({ tx }) => tx && toResponse(reply))) };
  },
};

const CLIENTS = {
  async 'HTTP/1'(url) {
    const client = await dial(url);
    client.get();
    await client.received('begun');
    return { isWhole: () => client.ended.then((text) => text.endsWith('\r\n0\r\n\r\n')) };
  },
  async 'HTTP/2'(url) {
    const request = (await dial2(url)).get();
    await request.received('begun');
    return { isWhole: () => request.ended.then(({ isWhole }) => isWhole) };
  },
};

describe.each([
  ...Object.keys(ADAPTERS).map((name) => [name, 'HTTP/1', HTTP1.HTTP]),
  ...['Koa', 'Fastify', 'Hono', 'fetch'].map((name) => [name, 'HTTP/2', HTTP2['HTTP/2']]),
])('close, with %s over %s,', (name, protocol, create) => {
  async function begin(type, options?) {
    const { log, settings } = shop();
    const body = new PassThrough();
    body.write('begun');
    const { scopes, listener } = await ADAPTERS[name](settings, { type, body });
    const { url, close } = await serve(create(listener), { scopes, ...options });
    return { log, body, close, ...(await CLIENTS[protocol](url)) };
  }

  it('lets a response finish and commit, and waits for its scope', async () => {
    const { log, body, close, isWhole } = await begin('text/plain');
    const closing = close();
    await aWhile();
    body.end('done');
    await closing;
    expect([...log, await isWhole()]).toEqual(['committed', 'succeeded', true]);
  });

  it('ends an event stream cleanly, and commits nothing', async () => {
    const { log, close, isWhole } = await begin(EVENTS);
    await close();
    expect([...log, await isWhole()]).toEqual(['failed', true]);
  });

  it('cuts a response after the grace period, and commits nothing', async () => {
    const { log, close, isWhole } = await begin('text/plain', { graceMs: 0 });
    await close();
    expect([...log, await isWhole()]).toEqual(['failed', false]);
  });
});

describe('close', () => {
  async function serveExpress(route, options?) {
    const { log, settings } = shop();
    const scopes = requestScopes(...settings);
    const reached = gate();
    const app = express()
      .use(compression())
      .use(scopes.middleware)
      .use((req, res) => {
        resolve(scopes.of(req), 'tx');
        route(res);
        reached.open(res);
      });
    return { log, reached, ...(await serve(createServer(app), { scopes, ...options })) };
  }

  it('ends a compressed event stream so that it can be read, while its handler writes on', async () => {
    const { log, reached, url, close } = await serveExpress((res) => {
      res.writeHead(200, { 'content-type': EVENTS }).write('data: 1\n\n');
      res.flush();
    });
    const response = await fetch(url);
    const res = await reached;
    const closing = close();
    res.write('data: 2\n\n');
    res.flush();
    await closing;
    expect([response.headers.has('content-encoding'), await response.text(), log]).toEqual([
      true,
      'data: 1\n\n',
      ['failed'],
    ]);
  });

  it("does not wait the adapter's graceMs for a plain handler that it has cut off", async () => {
    const { log, reached, url, close } = await serveExpress(() => {}, { graceMs: 0 });
    (await dial(url)).get();
    const res = await reached;
    await close();
    res.end('too late');
    await aWhile();
    expect(log).toEqual(['failed']);
  });

  it('does not wait for it either if the client had left', async () => {
    const { log, reached, url, close } = await serveExpress(() => {});
    const client = await dial(url);
    client.get();
    const res = await reached;
    client.socket.destroy();
    await once(res, 'close');
    await close();
    expect(log).toEqual(['failed']);
  });

  it("tells the handler of Hono's streamSSE to stop, in both ways that it may listen", async () => {
    const { log, settings } = shop();
    const scopes = honoScopes(...settings);
    const route = scopes.handle(({ tx }, c) =>
      streamSSE(c, async (stream) => {
        const { signal } = c.req.raw;
        await stream.writeSSE({ data: typeof tx });
        await until(() => stream.aborted && signal.aborted);
        log.push('stopped');
      }),
    );
    const hono = new Hono().use(scopes.middleware).get('/', route);
    const { url, close } = await serve(createServer(toListener(hono.fetch)), { scopes });
    const response = await fetch(url);
    await close();
    expect([await text(response.body), log]).toEqual(['data: object\n\n', ['stopped', 'failed']]);
  });

  it("takes Fastify's own server", async () => {
    const fastify = Fastify().get('/', () => 'hello');
    await fastify.ready();
    const { url, close } = await serve(fastify.server);
    expect(await (await fetch(url)).text()).toBe('hello');
    await close();
    await fastify.close();
  });

  it('lets a WebSocket say goodbye', async () => {
    const { url, close, server } = await serve(createServer());
    const sockets = new WebSocketServer({ server });
    const client = new WebSocket(url);
    const [[peer]] = await Promise.all([once(sockets, 'connection'), once(client, 'open')]);
    const closing = close();
    await aWhile();
    peer.close(1001);
    expect((await once(client, 'close'))[0]).toBe(1001);
    await closing;
  });
});
