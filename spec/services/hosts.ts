// One route on every adapter. It hands the service `unit` and the scope to `work`, and answers with the status that `work` gives.
// Errors get the framework's own answer, and are reported to `heard`.
import { getRequestListener } from '@hono/node-server';
import express5 from 'express';
import express4 from 'express-4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';

const BODY = { isOrdered: true };

const onExpress =
  (express) =>
  (app, { work, heard, options }) => {
    const scopes = requestScopes(app, {}, options);
    const listener = express()
      .use(scopes.middleware)
      .use(
        scopes.handle(async ({ unit }, req, res) => res.status(await work(unit, scopes.of(req))).json(BODY)),
      )
      .use(scopes.errors)
      .use((error, _req, _res, next) => {
        heard(error);
        next(error);
      });
    return { scopes, listener };
  };

const onKoa =
  (Koa) =>
  (app, { work, heard, options }) => {
    const scopes = koaScopes(app, {}, options);
    const route = scopes.handle(async ({ unit }, ctx) => {
      ctx.status = await work(unit, scopes.of(ctx));
      ctx.body = BODY;
    });
    return { scopes, listener: new Koa().on('error', heard).use(scopes.middleware).use(route).callback() };
  };

async function onFastify(app, { work, heard, options }) {
  const scopes = fastifyScopes(app, {}, options);
  const fastify = Fastify();
  await fastify.register(scopes.plugin);
  fastify.addHook('onError', async (_request, _reply, error) => void heard(error));
  fastify.post(
    '/',
    scopes.handle(async ({ unit }, request, reply) => {
      reply.code(await work(unit, scopes.of(request)));
      return BODY;
    }),
  );
  await fastify.ready();
  return { scopes, listener: fastify.routing };
}

function onHono(app, { work, heard, options }) {
  const scopes = honoScopes(app, {}, options);
  const hono = new Hono()
    .use(scopes.middleware)
    .post(
      '/',
      scopes.handle(async ({ unit }, c) => c.json(BODY, await work(unit, scopes.of(c)))),
    )
    .onError((error, c) => {
      heard(error);
      return c.body(null, 500);
    });
  return { scopes, listener: getRequestListener(hono.fetch) };
}

function onFetch(app, { work, heard, options }) {
  const scopes = fetchScopes(app, {}, options);
  const route = scopes.handle(async ({ unit }, request) =>
    Response.json(BODY, { status: await work(unit, scopes.of(request)) }),
  );
  function errorHandler(error) {
    heard(error);
    return new Response(null, { status: 500 });
  }
  return { scopes, listener: getRequestListener(route, { errorHandler }) };
}

export const HOSTS = {
  'Express 5': onExpress(express5),
  'Express 4': onExpress(express4),
  Fastify: onFastify,
  'Koa 3': onKoa(Koa3),
  'Koa 2': onKoa(Koa2),
  Hono: onHono,
  fetch: onFetch,
};
