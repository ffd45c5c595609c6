// Looking up a user or a tenant, which takes time and may refuse the request.
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import Koa from 'koa';
import { asFunction, asInput, createContainer, createScopePool, resolveAsync } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it } from 'vitest';
import { listen, problem } from './support.ts';

const get = () => new Request('http://127.0.0.1/');
const withStatus = (status) => Object.assign(new Error('refused'), { status });
const failingUser = (error) =>
  createContainer({ user: asFunction(() => Promise.reject(error), { lifetime: 'scoped' }) });

async function viaExpress(app) {
  const handler = requestScopes(app).handle(({ user }, _req, res) => res.send(user));
  return fetch((await listen(express().use(handler))).url);
}

async function viaKoa(app) {
  const scopes = koaScopes(app);
  const koa = new Koa().use(scopes.middleware).use(scopes.handle(({ user }, ctx) => (ctx.body = user)));
  koa.silent = true;
  return fetch((await listen(koa.callback())).url);
}

async function viaFastify(app) {
  const handler = fastifyScopes(app).handle(({ user }) => user);
  return { status: (await Fastify().get('/', handler).inject('/')).statusCode };
}

async function viaHono(app) {
  const handler = honoScopes(app).handle(({ user }, c) => c.text(user));
  return new Hono().get('/', handler).request('/');
}

describe.each([
  ['Express', viaExpress, withStatus],
  ['Koa', viaKoa, withStatus],
  ['Fastify', viaFastify, (statusCode) => Object.assign(new Error('refused'), { statusCode })],
  ['Hono', viaHono, (status) => new HTTPException(status)],
])('%s', (_name, send, refusal) => {
  it('answers with the status of a service that refuses the user', async () => {
    expect((await send(failingUser(refusal(401)))).status).toBe(401);
  });

  it('answers with the status of a pool that does not know the tenant', async () => {
    const inputs = () => Promise.reject(refusal(404));
    const tenants = createScopePool(failingUser(refusal(401)), { name: 'tenant', inputs });
    expect((await send(() => tenants.lease('nobody'))).status).toBe(404);
  });
});

it('sends the headers of a refusal', async () => {
  const error = Object.assign(withStatus(429), { headers: { 'retry-after': '5' } });
  expect((await viaExpress(failingUser(error))).headers.get('retry-after')).toBe('5');
});

it('answers a refusal under a plain Fastify hook', async () => {
  const fastify = Fastify();
  await fastify.register(fastifyScopes(failingUser(withStatus(401))).plugin);
  fastify.get('/', { preHandler: (request) => resolveAsync(request.scope, 'user') }, () => 'secret');
  expect((await fastify.inject('/')).statusCode).toBe(401);
});

it.each([
  [401, 401],
  [503, undefined],
  [200, undefined],
  ['401', undefined],
])('leaves a failed build with the status %j a BUILD error, whose status is %s', async (given, status) => {
  const cause = withStatus(given);
  const handler = fetchScopes(failingUser(cause)).handle(({ user }) => new Response(user));
  const error = await handler(get()).catch((thrown) => thrown);
  expect([error.code, error.cause, error.status]).toEqual(['BUILD', cause, status]);
});

describe('a provider that gives a promise', () => {
  const serve = (user, options) =>
    fetchScopes(createContainer({ user: asInput() }, options), { user }).handle(
      async ({ user }) => new Response(await user),
    )(get());

  it.each([async () => 'ada', () => Promise.reject(new Error('unknown'))])(
    'is refused in a strict container',
    async (user) => {
      await expect(serve(user, { strict: true })).rejects.toMatchObject(problem('INPUT', 'gave a promise'));
    },
  );

  it('gives that promise otherwise', async () => {
    expect(await (await serve(async () => 'ada', {})).text()).toBe('ada');
  });
});
