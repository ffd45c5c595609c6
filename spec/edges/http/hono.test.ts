import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { stream, streamSSE, streamText } from 'hono/streaming';
import { resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { honoScopes } from 'tenon-di/hono';
import { describe, expect, it } from 'vitest';
import { gate, NO_GRACE, shop, signal, turn } from './support.ts';

const FINE = { failed: false };

function setUp() {
  const { app, txs, outcomes } = shop();
  const user = (c) => c.get('user') ?? 'guest';
  const scopes = honoScopes(app, { user, signal }, { ...NO_GRACE, around: runInScope });
  const isOpen = () => turn().then(() => txs.map((tx) => tx.isOpen));
  return { scopes, isOpen, drained: () => scopes.drain().then(outcomes) };
}

it('has one scope across bodyLimit on a chunked upload, and reads inputs after authentication', async () => {
  const { scopes, drained } = setUp();
  const hono = new Hono()
    .use(scopes.middleware, (c, next) => c.set('user', 'ada') ?? next())
    .use(scopes.handle(({ tx }, c, next) => c.set('tx', tx) ?? next()))
    .use(bodyLimit({ maxSize: 100 }))
    .post(
      '/',
      scopes.handle(async ({ tx }, c) => {
        const seen = [c.var.scope, scopes.of(c), currentScope()].map((scope) => resolve(scope, 'tx'));
        return c.json([await c.req.text(), tx.user, new Set([tx, c.var.tx, ...seen]).size]);
      }),
    );
  const response = await hono.request('/', {
    method: 'POST',
    body: new Blob(['rows']).stream(),
    duplex: 'half',
  });
  expect(await response.json()).toEqual(['rows', 'ada', 1]);
  expect(await drained()).toEqual([FINE]);
});

describe.each([
  ['streamSSE', streamSSE],
  ['streamText', streamText],
])('%s', (_name, helper) => {
  const answer = (c, tx) => helper(c, (body) => turn().then(() => body.write(String(tx.isOpen))));

  it.each(['the middleware', 'handle', 'both'])('keeps the scope under %s', async (mount) => {
    const { scopes, drained } = setUp();
    const hono = new Hono();
    if (mount !== 'handle')
      hono.use((c, next) => next().then(() => c.header('x-kept', 'yes')), scopes.middleware);
    if (mount === 'the middleware') hono.get('/', (c) => answer(c, resolve(c.var.scope, 'tx')));
    else
      hono.get(
        '/',
        scopes.handle(({ tx }, c) => c.header('x-kept', 'yes') ?? answer(c, tx)),
      );
    const response = await hono.request('/');
    expect([response.status, response.headers.get('x-kept'), await response.text()]).toEqual([
      200,
      'yes',
      'true',
    ]);
    expect(await drained()).toEqual([FINE]);
  });
});

it.each([stream, streamSSE])('keeps the scope for a held callback whose client has left', async (helper) => {
  const { scopes, isOpen, drained } = setUp();
  const work = gate();
  const route = scopes.handle(({ tx }, c) => tx && helper(c, () => scopes.hold(c, work)));
  await (await new Hono().get('/', route).request('/')).body.cancel();
  expect(await isOpen()).toEqual([true]);
  work.open();
  expect(await drained()).toHaveLength(1);
});

it('rolls back an HTTPException, and cancels the stream that will not be sent', async () => {
  const { scopes, drained } = setUp();
  const error = new HTTPException(409);
  const hono = new Hono().use(scopes.middleware).get('/', (c) => {
    scopes.stream(c, resolve(c.var.scope, 'tx') && new ReadableStream());
    throw error;
  });
  expect((await hono.request('/')).status).toBe(409);
  expect(await drained()).toEqual([{ failed: true, error }]);
});

it('disposes after HEAD on an event stream', async () => {
  const { scopes, drained } = setUp();
  const hono = new Hono()
    .use(scopes.middleware)
    .get('/', (c) => resolve(c.var.scope, 'tx') && streamSSE(c, (body) => body.write('x')));
  await hono.request('/', { method: 'HEAD' });
  expect(await drained()).toEqual([FINE]);
});

it('says that `of` needs the middleware', async () => {
  const { scopes } = setUp();
  const hono = new Hono().get('/', (c) => scopes.of(c)).onError((error, c) => c.text(error.code));
  expect(await (await hono.request('/')).text()).toBe('NO_SCOPE');
});
