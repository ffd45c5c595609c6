// A real pool through each adapter. The adapters' own suite uses a lease that is made by hand.
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { asFunction, asInput, createContainer, createScopePool } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it, vi } from 'vitest';
import { listen, turn } from '../../edges/http/support.ts';
import { gate } from '../../support/resources.ts';

/** Each takes the tenant from the path, answers with `query()`, and answers an error with its code. */
const SERVERS = {
  express(lease) {
    const scopes = requestScopes((req) => lease(req.path));
    return express()
      .use(scopes.handle(async ({ query }, _req, res) => res.send(await query())))
      .use((error, _req, res, _next) => res.status(500).send(error.code));
  },
  async fastify(lease) {
    const scopes = fastifyScopes((request) => lease(request.url));
    const fastify = Fastify().setErrorHandler(
      (error, _request, reply) => void reply.code(500).send(error.code),
    );
    await fastify.register(scopes.plugin);
    await fastify
      .get(
        '/*',
        scopes.handle(({ query }) => query()),
      )
      .ready();
    return fastify.routing;
  },
  koa(lease) {
    const scopes = koaScopes((ctx) => lease(ctx.path));
    return new Koa()
      .use((ctx, next) => next().catch((error) => Object.assign(ctx, { status: 500, body: error.code })))
      .use(scopes.middleware)
      .use(scopes.handle(async ({ query }, ctx) => Object.assign(ctx, { body: await query() })))
      .callback();
  },
  hono(lease) {
    const scopes = honoScopes((c) => lease(c.req.path));
    const hono = new Hono()
      .use(scopes.middleware)
      .get(
        '/*',
        scopes.handle(async ({ query }, c) => c.text(await query())),
      )
      .onError((error, c) => c.text(error.code, 500));
    return getRequestListener(hono.fetch, { overrideGlobalObjects: false });
  },
  fetch(lease) {
    const scopes = fetchScopes((request) => lease(new URL(request.url).pathname));
    const handler = scopes.handle(async ({ query }) => new Response(await query()));
    return getRequestListener(
      (request) => handler(request).catch((error) => new Response(error.code, { status: 500 })),
      { overrideGlobalObjects: false },
    );
  },
};

describe.each(Object.entries(SERVERS))('a pool behind %s', (_name, toListener) => {
  async function serve(work) {
    const log = [];
    const app = createContainer({
      db: asInput({
        scope: 'tenant',
        dispose: (db, { failed }) => log.push(`${db} closed, failed: ${failed}`),
      }),
      query: asFunction(
        ({ db }) =>
          () =>
            work().then(() => db),
        {
          lifetime: 'scoped',
          dispose: (_query, { failed }) => turn().then(() => log.push(failed ? 'rolled back' : 'committed')),
        },
      ),
    });
    const inputs = async (path) => (path === '/unknown' ? Promise.reject(new Error('No.')) : { db: path });
    const pool = createScopePool(app, { name: 'tenant', inputs });
    const { url } = await listen(await toListener(pool.lease));
    return { pool, log, get: async (path) => (await fetch(url + path)).text() };
  }

  it('closes a tenant that is evicted during a request only after that request has been disposed', async () => {
    const query = gate();
    const work = vi.fn(() => query.promise);
    const { pool, log, get } = await serve(work);
    const answer = get('/acme');
    await vi.waitFor(() => expect(work).toHaveBeenCalled(), { timeout: 10_000, interval: 5 });
    const evicted = pool.evict('/acme');
    await turn();
    expect(log).toEqual([]);
    query.open();
    expect(await answer).toBe('/acme');
    await evicted;
    expect(log).toEqual(['committed', '/acme closed, failed: false']);
  });

  it("hands a request's and the pool's errors to the framework, and leaves no lease out", async () => {
    const { pool, log, get } = await serve(() => Promise.reject(Object.assign(new Error(), { code: 'OWN' })));
    expect([await get('/unknown'), await get('/acme')]).toEqual(['INPUT', 'OWN']);
    await pool.close();
    expect(log).toEqual(['rolled back', '/acme closed, failed: false']);
    expect(await get('/acme')).toBe('DISPOSED');
  });
});
