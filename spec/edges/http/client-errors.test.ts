// Which errors of a service reach our client, and in what form they reach the error handler.
import { request as octokit } from '@octokit/request';
import axios from 'axios';
import Fastify from 'fastify';
import { HTTPException } from 'hono/http-exception';
import createError from 'http-errors';
import Koa from 'koa';
import OpenAI from 'openai';
import Stripe from 'stripe';
import {
  asFunction,
  asInput,
  asTransaction,
  createContainer,
  createScopePool,
  resolveAsync,
  TenonError,
} from 'tenon-di';
import { fastifyScopes } from 'tenon-di/fastify';
import { describe, expect, it, vi } from 'vitest';
import { ROUTES, type Route, viaFetch } from './one-route.ts';
import { listen } from './support.ts';

const lifetime = 'scoped';
const raise = (error) => {
  throw error;
};

const inFactory = (error): Route => ({
  app: createContainer({
    session: asFunction(() => Promise.reject(error), { lifetime }),
    user: asFunction(({ session }) => session, { lifetime }),
  }),
});

/** Every place from which tenon passes an error on. */
const PLACES: [string, (error: unknown) => Route][] = [
  ['a factory', inFactory],
  [
    'a provider',
    (error) => ({ app: createContainer({ user: asInput() }), inputs: { user: () => raise(error) } }),
  ],
  [
    'a commit step',
    (error) => ({
      app: createContainer({ user: asFunction(() => ({}), { lifetime, commit: () => raise(error) }) }),
    }),
  ],
  [
    'the end of a transaction',
    (error) => ({
      app: createContainer({ user: asTransaction((_none, use) => use({}).then(() => raise(error))) }),
    }),
  ],
  [
    'the lookup of a tenant',
    (error) => {
      const tenants = createScopePool(inFactory(error).app, {
        name: 'tenant',
        inputs: async () => raise(error),
      });
      return { app: async () => tenants.lease('acme') };
    },
  ],
];

const SECRET = 'The key sk_123 is wrong';

const CLIENTS: Record<string, (url: string) => Promise<unknown>> = {
  axios: (url) => axios.get(url, { proxy: false }),
  OpenAI: async (baseURL) => new OpenAI({ apiKey: 'none', baseURL, maxRetries: 0 }).models.list(),
  Stripe: (url) => {
    const { hostname: host, port } = new URL(url);
    return new Stripe('none', { host, port, protocol: 'http', telemetry: false }).customers.list();
  },
  Octokit: (baseUrl) => octokit('GET /user', { baseUrl }),
};

const refusals = {};

/** What a real client throws when its server refuses it. */
async function refusalOf(client: string) {
  refusals[client] ??= await provoke(client);
  return refusals[client];
}

async function provoke(client: string) {
  const { url } = await listen((_req, res) => {
    res.writeHead(401, { 'content-type': 'application/json', 'set-cookie': 'theirs=1', 'x-theirs': '1' });
    res.end(JSON.stringify({ message: SECRET, error: { message: SECRET } }));
  });
  const error = await CLIENTS[client](url).catch((thrown) => thrown);
  expect(error.status ?? error.statusCode).toBe(401);
  return error;
}

class AuthError extends Error {}

function thrownBy(fn) {
  try {
    fn();
  } catch (error) {
    return error;
  }
}

const headers = { 'www-authenticate': 'Bearer' };
const bare = (fields) => Object.assign(new Error('Sign in first'), fields);
const OWN: [string, () => unknown][] = [
  ['http-errors', () => createError(401, 'Sign in first', { headers })],
  ['`ctx.throw`', () => thrownBy(() => new Koa().context.throw(401, 'Sign in first', { headers }))],
  ['an error that it does not expose', () => createError(401, 'Sign in first', { headers, expose: false })],
  ['a bare `status`', () => bare({ status: 401, headers })],
  ['a bare `statusCode`', () => bare({ statusCode: 401, headers })],
  [
    'a `statusCode` beside a `status` that is a word',
    () => bare({ status: 'fail', statusCode: 401, headers }),
  ],
  ['an exposed error that holds a request', () => bare({ status: 401, headers, request: {}, expose: true })],
];

describe.each(ROUTES)('$framework with $style', ({ framework, style, send }) => {
  async function handled(route: Route) {
    const onError = vi.fn();
    await send({ ...route, onError });
    expect(onError).toHaveBeenCalledOnce();
    return onError.mock.calls[0][0];
  }

  // A plain Fastify hook cannot wait for a picker.
  const isHook = framework === 'Fastify' && style === 'plain middleware';
  const places = PLACES.filter(([place]) => !(isHook && place === 'the lookup of a tenant'));

  describe.each(places)('for an error in %s', (place, failing) => {
    const clients = place === 'a factory' ? Object.keys(CLIENTS) : ['Stripe'];

    it.each(clients)('answers 500, and tells nothing of a 401 that %s got', async (client) => {
      for (const unwrap of [false, true]) {
        const error = await refusalOf(client);
        const { status, headers, body } = await send({ ...failing(error), options: { unwrap } });
        expect(status).toBe(500);
        expect(JSON.stringify(headers)).not.toContain('theirs');
        expect(body).not.toContain(error.message);
        expect(body).not.toContain('401');
      }
    });

    it.each([false, true])(
      'keeps the answer of a refusal made for our client, if unwrap is %s',
      async (unwrap) => {
        const res = new Response('Sign in first', { headers });
        const error =
          framework === 'Hono'
            ? new HTTPException(401, { res })
            : createError(401, 'Sign in first', { headers });
        const answer = await send({ ...failing(error), options: { unwrap } });
        expect(answer).toMatchObject({ status: 401, headers });
        expect(answer.body).toContain(framework.startsWith('Express') ? 'Unauthorized' : 'Sign in first');
      },
    );

    it('hands the error handler the very error with `unwrap`', async () => {
      for (const error of [new AuthError('no'), new HTTPException(302)]) {
        expect(await handled({ ...failing(error), options: { unwrap: true } })).toBe(error);
      }
    });

    if (place === 'a provider') return;

    it('hands it a TenonError otherwise', async () => {
      const cause = new AuthError('no');
      const error = await handled(failing(cause));
      expect(error).toBeInstanceOf(TenonError);
      expect(error.cause).toBe(cause);
    });
  });

  it("leaves another server's error for the log", async () => {
    const cause = await refusalOf('Stripe');
    const error = await handled({ ...inFactory(cause), options: { unwrap: true } });
    expect(error).toMatchObject({ code: 'BUILD', cause, stack: expect.stringContaining(SECRET) });
    expect(error.message).toMatch(/^Building "session" failed in a call to another server/);
  });

  it('keeps the headers of another server to itself, even if its error has no status', async () => {
    const error = Object.assign(await provoke('Stripe'), { statusCode: undefined });
    const { status, headers, body } = await send({ ...inFactory(error), options: { unwrap: true } });
    expect([status, headers['set-cookie'], body.includes(SECRET)]).toEqual([500, undefined, false]);
  });

  if (framework === 'Hono') return;

  it.each(OWN)("gives the error handler the author's message and `expose` of %s", async (_name, make) => {
    const { message, expose } = make();
    const error = await handled(inFactory(make()));
    expect([error.status, error.message, error.expose, error.headers]).toEqual([
      401,
      message,
      expose,
      headers,
    ]);
  });

  it.each(OWN)('answers with the status and headers of %s', async (_name, make) => {
    const error = make();
    const answer = await send(inFactory(error));
    expect(answer).toMatchObject({ status: 401, headers });
    const isShown = framework === 'Fastify' || (framework.startsWith('Koa') && error.expose === true);
    expect(answer.body.includes('Sign in first')).toBe(isShown);
    expect(answer.body).not.toContain('Building');
  });
});

describe.each(PLACES)('a fetch handler, for an error in %s,', (_place, failing) => {
  it('rejects with the very error with `unwrap`', async () => {
    const error = new AuthError('no');
    await expect(viaFetch({ ...failing(error), options: { unwrap: true } })).rejects.toBe(error);
  });

  it.each(Object.keys(CLIENTS))('rejects with no status, headers or message of %s', async (client) => {
    const cause = await refusalOf(client);
    const error = await viaFetch({ ...failing(cause), options: { unwrap: true } }).catch((thrown) => thrown);
    expect([error.cause, error.status, error.statusCode, error.headers]).toEqual([cause, ...Array(3)]);
    expect(error.message).not.toContain(cause.message);
  });
});

it("unwraps for a Fastify route's own error handler, and for the next if that throws", async () => {
  const error = new AuthError('no');
  const fastify = Fastify().setErrorHandler((thrown) => `outer: ${thrown === error}`);
  await fastify.register(fastifyScopes(inFactory(error).app, {}, { unwrap: true }).plugin);
  const preHandler = (request) => resolveAsync(request.scope, 'user');
  fastify.get('/own', { preHandler, errorHandler: (thrown) => `own: ${thrown === error}` }, () => 'ok');
  fastify.get('/passed', { preHandler, errorHandler: raise }, () => 'ok');
  expect((await fastify.inject('/own')).body).toBe('own: true');
  expect((await fastify.inject('/passed')).body).toBe('outer: true');
});
