// What the adapters share and the conformance suite does not reach, through whichever adapter shows it best.
import { EventEmitter } from 'node:events';
import { initTRPC, TRPCError } from '@trpc/server';
import { createExpressMiddleware } from '@trpc/server/adapters/express';
import express from 'express';
import { Hono } from 'hono';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { asFunction, createContainer, resolve } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { describe, expect, it, vi } from 'vitest';
import { gatewayEvent } from './conformance/lambda.ts';
import { fromHeaders, gate, listen, NO_GRACE, problem, shop, signal, text, turn } from './support.ts';
import { connect } from './wire.ts';

const FAILED = { failed: true };
const FINE = { failed: false };
const broken = new Error('broken');
const raise = () => {
  throw broken;
};
const providers = { user: () => 'ada', signal };
const get = (init?) => new Request('http://127.0.0.1/', init);
const explain = (error, _req, res, _next) => res.send(`${error.code ?? ''} ${error.message}`);

describe('a picker', () => {
  it('may give a lease at once, which an Express request that never uses its scope does not take', async () => {
    const { app, outcomes } = shop();
    const release = vi.fn(async () => expect(outcomes()).toEqual([FINE]));
    const pick = vi.fn(() => ({ scope: app, release }));
    const scopes = requestScopes(pick, fromHeaders);
    const { url } = await listen(
      express()
        .use(scopes.middleware)
        .use((req, res) => res.send(req.path === '/used' ? resolve(req.scope, 'tx').user : 'unused')),
    );
    expect([await text(`${url}/used`), await text(url)]).toEqual(['guest', 'unused']);
    await scopes.drain();
    expect(pick).toHaveBeenCalledOnce();
    expect(release).toHaveResolvedTimes(1);
  });

  it('that is pending makes `req.scope` say what to do, and its lease is still released', async () => {
    const [picked, release] = [gate(), vi.fn()];
    const scopes = requestScopes(() => picked, fromHeaders);
    const { url } = await listen(express().use(scopes.middleware, (req) => req.scope, explain));
    expect(await text(url)).toMatch(/^ASYNC .*declare the picker async/s);
    picked.open({ scope: shop().app, release });
    await scopes.drain();
    expect(release).toHaveBeenCalledOnce();
  });

  it('that has rejected is not called again, and `of` throws its error', async () => {
    const pick = vi.fn(() => Promise.reject(broken));
    const scopes = requestScopes(pick, fromHeaders);
    const useAgain = (_error, req, _res, _next) => scopes.of(req);
    const { url } = await listen(express().use(scopes.handle(raise), useAgain, explain));
    expect(await text(url)).toBe(' broken');
    expect(pick).toHaveBeenCalledOnce();
  });

  it('has its lease released after a disposer fails, and both errors are reported', async () => {
    const scope = createContainer({ file: asFunction(() => 'file', { lifetime: 'scoped', dispose: raise }) });
    const [onError, stuck] = [vi.fn(), new Error('stuck')];
    const scopes = fetchScopes(
      async () => ({ scope, release: () => Promise.reject(stuck) }),
      {},
      { onError },
    );
    await scopes.handle(({ file }) => new Response(file))(get());
    await scopes.drain();
    expect(onError.mock.calls.map(([error]) => error)).toMatchObject([{ errors: [broken] }, stuck]);
  });
});

describe('the outcome', () => {
  it('is a success for a 503 that `failed` excuses, but never for an error', async () => {
    const { app, outcomes } = shop();
    const scopes = fetchScopes(app, providers, { failed: () => false });
    await scopes.handle(({ tx }) => new Response(tx.user, { status: 503 }))(get());
    await expect(scopes.handle(({ tx }) => raise(tx))(get())).rejects.toBe(broken);
    expect(outcomes()).toEqual([FINE, { failed: true, error: broken }]);
  });

  it('is a failure if `failed` throws, and the error is reported', async () => {
    const [{ app, outcomes }, onError] = [shop(), vi.fn()];
    const scopes = requestScopes(app, fromHeaders, { failed: raise, onError });
    await text((await listen(express().use(scopes.handle(({ tx }, _req, res) => res.send(tx.user))))).url);
    await scopes.drain();
    expect(outcomes()).toEqual([{ failed: true, error: broken }]);
    expect(onError).toHaveBeenCalledOnce();
  });

  it('cannot be changed by `fail` after a commit, which says so', async () => {
    const scopes = fetchScopes(shop().app, providers);
    const [committed, failed] = [get(), get()];
    scopes.handle(() => new Response())(committed);
    scopes.handle(() => scopes.fail(failed) ?? new Response())(failed);
    expect(() => scopes.fail(committed)).toThrow(expect.objectContaining(problem('DISPOSED', 'is over')));
    expect(() => scopes.fail(failed)).not.toThrow();
  });

  it('is a failure for a tRPC procedure that writes and then throws a 409', async () => {
    const { app, outcomes } = shop();
    const scopes = requestScopes(app, fromHeaders);
    const { router, procedure } = initTRPC.create();
    const error = new TRPCError({ code: 'CONFLICT' });
    const trpc = createExpressMiddleware({
      router: router({
        buy: procedure.query(({ ctx }) => resolve(ctx.scope, 'tx').user),
        clash: procedure.query(({ ctx }) => resolve(ctx.scope, 'tx') && Promise.reject(error)),
      }),
      createContext: ({ req }) => ({ scope: scopes.of(req) }),
      onError: ({ req, error }) => scopes.fail(req, error),
    });
    const { url } = await listen(express().use(trpc));
    expect([(await fetch(`${url}/buy`)).status, (await fetch(`${url}/clash`)).status]).toEqual([200, 409]);
    await scopes.drain();
    expect(outcomes()).toEqual([FINE, { failed: true, error }]);
  });

  it('comes with no grace period if a plain Express handler throws after the headers', async () => {
    const { app, outcomes } = shop();
    const scopes = requestScopes(app, fromHeaders, NO_GRACE);
    const plain = (req, res) => raise(res.write(resolve(scopes.of(req), 'tx').user));
    await expect(text((await listen(express().use(plain, scopes.errors))).url)).rejects.toThrow();
    await scopes.drain();
    expect(outcomes()).toEqual([{ failed: true, error: broken }]);
  });

  it('is a failure for a pipelined response that was ended but never sent', async () => {
    const { app, outcomes } = shop();
    const scopes = requestScopes(app, fromHeaders, NO_GRACE);
    const queued = gate();
    const { url } = await listen(
      express()
        .get('/first', () => {})
        .use(scopes.handle(({ tx }, _req, res) => queued.open(res.send(tx.user)))),
    );
    const client = await connect(url);
    client.send('GET /first');
    client.send('GET /second');
    await queued;
    client.leave();
    await scopes.drain();
    expect(outcomes()).toEqual([FAILED]);
  });
});

it('has finished held work and disposal when a Lambda handler that drains returns', async () => {
  const { app, outcomes } = shop();
  const scopes = requestScopes(app, fromHeaders);
  const serve = serverless(
    express().use(scopes.handle(({ tx }, req, res) => scopes.hold(req, turn()) && void res.send(tx.user))),
  );
  expect(await serve(gatewayEvent('/'), {}).finally(scopes.drain)).toMatchObject({
    statusCode: 200,
    body: 'guest',
  });
  expect(outcomes()).toEqual([FINE]);
});

describe('waitUntil', () => {
  const respond = (scopes, work) =>
    scopes.handle(({ tx }, request) => scopes.hold(request, work) && new Response(tx.user));

  it.each([
    ['a fetch host', fetchScopes, (handler, host) => handler(get(), {}, host)],
    ['a Hono host', honoScopes, (handler, host) => new Hono().get('/', handler).fetch(get(), {}, host)],
    ['the option', fetchScopes, (handler) => handler(get())],
  ])('of %s gets a promise of the disposal', async (from, adapter, send) => {
    const [{ app, outcomes }, work, waitUntil] = [shop(), gate(), vi.fn()];
    await send(respond(adapter(app, providers, from === 'the option' ? { waitUntil } : {}), work), {
      waitUntil,
    });
    const disposed = waitUntil.mock.calls[0][0].then(outcomes);
    await turn().then(work.open);
    expect(await disposed).toEqual([FINE]);
    expect(waitUntil).toHaveBeenCalledOnce();
  });
});

describe('a held stream with a content-length', () => {
  async function respond(source, { length = 4, ...options } = {}) {
    const [{ app, outcomes }, client] = [shop(), new AbortController()];
    const scopes = fetchScopes(app, providers, { ...NO_GRACE, ...options });
    const init = { headers: { 'content-length': String(length) } };
    const { body } = await scopes.handle(
      ({ tx }, request) => tx && new Response(scopes.stream(request, new ReadableStream(source)), init),
    )(get({ signal: client.signal }));
    return { reader: body.getReader(), client, drained: () => scopes.drain().then(outcomes) };
  }
  const rows = (then) => ({
    start(stream) {
      stream.enqueue(Buffer.from('rows'));
      turn().then(() => then(stream));
    },
  });

  it.each([
    ['ends', (stream) => stream.close(), {}, FINE],
    ['fails', (stream) => stream.error(broken), {}, { failed: true, error: broken }],
    ['has more', (stream) => stream.enqueue(Buffer.from('!')), {}, FINE],
    ['never ends', () => {}, { graceMs: 50 }, FINE],
    ['has not reached it', () => {}, { length: 5 }, FAILED],
  ])(
    'is judged by its bytes if the server stops reading and the source then %s',
    async (_how, then, options, outcome) => {
      const { reader, client, drained } = await respond(rows(then), options);
      await reader.read();
      client.abort();
      await reader.cancel();
      expect(await drained()).toEqual([outcome]);
    },
  );

  it('of 0 needs no reader', async () => {
    const { drained } = await respond({ start: (stream) => stream.close() }, { length: 0 });
    expect(await drained()).toEqual([FINE]);
  });
});

describe.each([
  ['silent', {}],
  ['with events', { eventEmitter: EventEmitter }],
])('node-mocks-http, %s', (_name, options) => {
  function setUp() {
    const { app, outcomes } = shop();
    const scopes = requestScopes(app, fromHeaders, NO_GRACE);
    return { scopes, outcomes, ...createMocks({ headers: { 'x-user': 'ada' } }, options) };
  }

  it.each([
    [200, FINE],
    [500, FAILED],
  ])('runs a handler, and judges the %i that it sends', async (status, outcome) => {
    const { scopes, outcomes, req, res } = setUp();
    scopes.handle(({ tx }) => turn().then(() => res.status(status).json([tx.user, tx.isOpen])))(
      req,
      res,
      raise,
    );
    await scopes.drain();
    expect([res._getJSONData(), outcomes()]).toEqual([['ada', true], [outcome]]);
  });

  it('keeps the scope after middleware that never responds, until drain', async () => {
    const { scopes, outcomes, req, res } = setUp();
    scopes.middleware(req, res, () => resolve(req.scope, 'tx'));
    expect(await turn().then(outcomes)).toEqual([]);
    await scopes.drain();
    expect(outcomes()).toEqual([FINE]);
  });
});
