// The soak's app in each framework. Each gives a listener for a Node server, and its adapter.
import { Readable } from 'node:stream';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { requestScopes } from '../../../dist/express.js';
import { fastifyScopes } from '../../../dist/fastify.js';
import { honoScopes } from '../../../dist/hono.js';
import { koaScopes } from '../../../dist/koa.js';

/** A route gives a text or a Web stream. */
const forNode = (body) => (typeof body === 'string' ? body : Readable.from(body, { objectMode: false }));

export const ADAPTERS = {
  express({ settings, route, servicesIn, delay, explain }) {
    const userOf = (req) => req.get('x-user');
    const scopes = requestScopes(...settings(userOf));
    const answer = (services, req, res) =>
      route(services, req.path, userOf(req)).then((body) =>
        typeof body === 'string' ? res.send(body) : forNode(body).pipe(res),
      );
    const listener = express()
      .use((req, res, next) => delay(req.path, userOf(req), res).then(next))
      .get('/leave/plain', scopes.middleware, async (req, res) =>
        answer(await servicesIn(req.scope), req, res),
      )
      .use(scopes.handle(({ tx, signal }, req, res) => answer({ tx, signal }, req, res)))
      .use((error, _req, res, _next) => res.status(500).send(explain(error)));
    return { scopes, listener };
  },

  async fastify({ settings, route, servicesIn, delay, explain }) {
    const userOf = (request) => request.headers['x-user'];
    const scopes = fastifyScopes(...settings(userOf));
    const answer = (services, request) => route(services, request.url, userOf(request)).then(forNode);
    const fastify = Fastify();
    await fastify.register(scopes.plugin);
    await fastify
      .setErrorHandler((error, _request, reply) => void reply.code(500).send(explain(error)))
      .addHook('onRequest', (request, reply) => delay(request.url, userOf(request), reply.raw))
      .get('/leave/plain', async (request) => answer(await servicesIn(request.scope), request))
      .get(
        '/*',
        scopes.handle(({ tx, signal }, request) => answer({ tx, signal }, request)),
      )
      .ready();
    return { scopes, listener: fastify.routing };
  },

  koa({ settings, route, servicesIn, delay, explain }) {
    const userOf = (ctx) => ctx.get('x-user');
    const scopes = koaScopes(...settings(userOf));
    const answer = (services, ctx) =>
      route(services, ctx.path, userOf(ctx)).then((body) => Object.assign(ctx, { body: forNode(body) }));
    const koa = new Koa()
      // A commit fails after all middleware has returned.
      .on('error', (error) => (error.code === 'COMMIT' ? explain(error) : undefined))
      .use((ctx, next) => next().catch((error) => Object.assign(ctx, { status: 500, body: explain(error) })))
      .use((ctx, next) => delay(ctx.path, userOf(ctx), ctx.res).then(next))
      .use(scopes.middleware)
      .use(async (ctx, next) =>
        ctx.path === '/leave/plain' ? answer(await servicesIn(ctx.scope), ctx) : next(),
      )
      .use(scopes.handle(({ tx, signal }, ctx) => answer({ tx, signal }, ctx)));
    return { scopes, listener: koa.callback() };
  },

  hono({ settings, route, servicesIn, delay, explain }) {
    const userOf = (c) => c.req.header('x-user');
    const scopes = honoScopes(...settings(userOf));
    const answer = (services, c) =>
      route(services, c.req.path, userOf(c)).then((body) =>
        typeof body === 'string' ? c.text(body) : c.body(scopes.stream(c, body)),
      );
    const hono = new Hono()
      .use(scopes.middleware)
      .use((c, next) => delay(c.req.path, userOf(c), c.env.outgoing).then(next))
      .get('/leave/plain', async (c) => answer(await servicesIn(c.var.scope), c))
      .get(
        '/*',
        scopes.handle(({ tx, signal }, c) => answer({ tx, signal }, c)),
      )
      .onError((error, c) => c.text(explain(error), 500));
    return { scopes, listener: getRequestListener(hono.fetch) };
  },
};
