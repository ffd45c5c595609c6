import { Hono } from 'hono';
import { asFunction, asValue, createChild, createContainer, register, resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { fetchScopes } from 'tenon-di/fetch';
import { describe, expect, it, vi } from 'vitest';
import { fired, gate, NO_GRACE, problem, shop, signal, type Tx, turn } from './support.ts';

const FAILED = { failed: true };
const FINE = { failed: false };
const EVENTS = { headers: { 'content-type': 'text/event-stream' } };
const providers = { user: (request: Request) => request.headers.get('x-user') ?? 'guest', signal };
const broken = new Error('broken');

const get = (init?: RequestInit) => new Request('http://127.0.0.1/', init);

function setUp(options: Parameters<typeof fetchScopes>[2] = {}) {
  const { app, txs, outcomes } = shop();
  const scopes = fetchScopes(app, providers, { ...NO_GRACE, ...options });
  const isOpen = () => turn().then(() => txs.map((tx) => tx.isOpen));
  return { scopes, isOpen, drained: () => scopes.drain().then(outcomes) };
}

/** Says `count` times whether the transaction is open, and notes the same when it is cancelled. */
function report(tx: Tx, count = Number.POSITIVE_INFINITY, atCancel: boolean[] = []) {
  let sent = 0;
  return new ReadableStream<Uint8Array>(
    {
      async pull(stream) {
        await turn();
        if (sent++ === count) stream.close();
        else stream.enqueue(Buffer.from(`${tx.isOpen} `));
      },
      cancel: () => turn().then(() => void atCancel.push(tx.isOpen)),
    },
    { highWaterMark: 0 },
  );
}

describe('handle', () => {
  it('passes arguments and the response through untouched, with no promise if nothing is async', async () => {
    const { scopes, drained } = setUp();
    const [request, response] = [get(), new Response('hello')];
    const handler = scopes.handle(({ tx }, ...rest: [Request, string, number]) => {
      expect([tx.user, rest[0] === request, ...rest.slice(1)]).toEqual(['guest', true, 'server', 2]);
      return response;
    });
    expect(handler(request, 'server', 2)).toBe(response);
    expect(await drained()).toEqual([FINE]);
    expect(response.bodyUsed).toBe(false);
  });

  it('gives concurrent requests their own current scope, and awaits async services', async () => {
    const app = register(shop().app, {
      name: asFunction(async ({ user }: { user: string }) => user, { lifetime: 'scoped' }),
    });
    const handler = fetchScopes(app, providers, { around: runInScope }).handle(async ({ name }) => {
      await turn();
      return new Response(`${name} ${resolve(currentScope(), 'user')}`);
    });
    const answers = ['ada', 'bob'].map(async (user) =>
      (await handler(get({ headers: { 'x-user': user } }))).text(),
    );
    expect(await Promise.all(answers)).toEqual(['ada ada', 'bob bob']);
  });

  it('shares the scope with a nested handler, and opens a new one if the request is handled again', async () => {
    const { scopes, drained } = setUp();
    const inner = scopes.handle(({ tx }, _request, outer: Tx) => Response.json(tx === outer && tx.isOpen));
    const outer = scopes.handle(({ tx }, request) => turn().then(() => inner(request, tx)));
    const request = get();
    expect([await (await outer(request)).json(), await (await outer(request)).json()]).toEqual([true, true]);
    expect(await drained()).toEqual([FINE, FINE]);
  });

  it('picks the container by request', async () => {
    const app = createContainer({ plan: asValue('free') });
    const paid = createChild(app, { plan: asValue('paid') });
    const handler = fetchScopes((request) => (request.headers.has('x-key') ? paid : app)).handle(
      ({ plan }) => new Response(plan),
    );
    expect(await (await handler(get({ headers: { 'x-key': '1' } }))).text()).toBe('paid');
    expect(await (await handler(get())).text()).toBe('free');
  });

  it.each([
    ['a 404', new Response(null, { status: 404 }), FINE],
    ['a 204', new Response(null, { status: 204, ...EVENTS }), FINE],
    ['no response, as for an upgrade', undefined, FINE],
    ['a 500', new Response(null, { status: 500 }), FAILED],
    ['a network error', Response.error(), FAILED],
  ])('disposes after %s', async (_what, response, outcome) => {
    const { scopes, drained } = setUp();
    expect(await scopes.handle(async ({ tx }) => tx && response)(get())).toBe(response);
    expect(await drained()).toEqual([outcome]);
  });

  const raise = (): never => {
    throw broken;
  };
  it.each([raise, async () => raise()])(
    'rejects with what the handler threw, and tells the disposer',
    async (act) => {
      const { scopes, drained } = setUp();
      await expect(scopes.handle(({ tx }) => tx && act())(get())).rejects.toBe(broken);
      expect(await drained()).toEqual([{ failed: true, error: broken }]);
    },
  );

  it('rejects with what a provider threw', async () => {
    const scopes = fetchScopes(shop().app, { user: raise, signal });
    await expect(scopes.handle(({ tx }) => new Response(tx.user))(get())).rejects.toBe(broken);
  });

  it("sends a disposer's error to onError, not to the client", async () => {
    const [onError, request] = [vi.fn(), get()];
    const scopes = fetchScopes(
      createContainer({ file: asFunction(() => 'file', { lifetime: 'scoped', dispose: raise }) }),
      {},
      { onError },
    );
    expect((await scopes.handle(({ file }) => new Response(file))(request)).status).toBe(200);
    await scopes.drain();
    expect(onError).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ errors: [broken] }), request);
  });
});

describe('a client that leaves', () => {
  it.each(['before', 'during'])(
    '%s the handler fires the signal, and disposal waits for the handler',
    async (when) => {
      const { scopes, isOpen, drained } = setUp();
      const [client, work] = [new AbortController(), gate()];
      const handler = scopes.handle(async ({ tx, signal }) => {
        await Promise.all([fired(signal), work]);
        return new Response(tx.user);
      });
      const request = get({ signal: client.signal });
      if (when === 'before') client.abort();
      handler(request);
      client.abort();
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FAILED]);
    },
  );

  it('fails the outcome of a handler that then gives no response', async () => {
    const { scopes, drained } = setUp();
    await scopes.handle(({ tx }) => void tx)(get({ signal: AbortSignal.abort() }));
    expect(await drained()).toEqual([FAILED]);
  });

  it('after the response does not disturb held work', async () => {
    const { scopes, isOpen, drained } = setUp();
    const [client, work] = [new AbortController(), gate()];
    const request = get({ signal: client.signal });
    scopes.handle(({ tx, signal }) => scopes.hold(request, work) && Response.json([tx, signal]))(request);
    client.abort();
    expect(await isOpen()).toEqual([true]);
    expect(resolve(scopes.of(request), 'signal').aborted).toBe(false);
    work.open();
    expect(await drained()).toEqual([FINE]);
    expect(() => scopes.hold(request, turn())).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
  });
});

describe.each(['scopes.stream', 'text/event-stream'])('a body held by %s', (how) => {
  async function respond(body: (tx: Tx) => ReadableStream, request = get(), options = {}) {
    const { scopes, ...rest } = setUp(options);
    const seen = gate<AbortSignal>();
    const response = await scopes.handle(({ tx, signal }) => {
      seen.open(signal);
      const init = {
        status: 201,
        headers: { 'x-kept': 'yes', 'content-type': 'Text/Event-Stream; charset=utf-8' },
      };
      return how === 'scopes.stream'
        ? new Response(scopes.stream(request, body(tx)), { ...init, headers: { 'x-kept': 'yes' } })
        : new Response(body(tx), init);
    })(request);
    return { response, signal: await seen, ...rest };
  }

  it('keeps the scope until it has ended', async () => {
    const { response, signal, isOpen, drained } = await respond((tx) => report(tx, 2));
    expect(await isOpen()).toEqual([true]);
    expect([response.status, response.headers.get('x-kept'), await response.text()]).toEqual([
      201,
      'yes',
      'true true ',
    ]);
    expect(await drained()).toEqual([FINE]);
    expect(signal.aborted).toBe(false);
  });

  it('is cancelled with the scope still open, also during a read', async () => {
    const atCancel: boolean[] = [];
    const { response, signal, drained } = await respond((tx) => report(tx, undefined, atCancel));
    const reader = (response.body as ReadableStream).getReader();
    await reader.read();
    await Promise.all([reader.read(), reader.cancel()]);
    expect(await drained()).toEqual([FAILED]);
    expect([atCancel, signal.aborted]).toEqual([[true], true]);
  });

  it.each([
    [
      'reading',
      { pull: () => Promise.reject(broken) },
      (response: Response) => expect(response.text()).rejects.toBe(broken),
    ],
    ['cancelling', { cancel: () => Promise.reject(broken) }, (response: Response) => response.body?.cancel()],
  ])('tells the disposer if %s its source fails', async (_what, source, use) => {
    const { response, drained } = await respond(() => new ReadableStream(source));
    await use(response);
    expect(await drained()).toEqual([{ failed: true, error: broken }]);
  });

  it.each(['before', 'after'])(
    'ends, and does not look complete, if the request is aborted %s the handler',
    async (when) => {
      const client = new AbortController();
      const request = get({ signal: client.signal });
      if (when === 'before') client.abort();
      const { response, drained } = await respond(report, request);
      client.abort();
      expect(await drained()).toEqual([FAILED]);
      await expect(response.text()).rejects.toThrow('abandoned');
    },
  );

  it('is cancelled after graceMs if nobody reads it', async () => {
    const atCancel: boolean[] = [];
    const { drained } = await respond((tx) => report(tx, undefined, atCancel), get(), { graceMs: 1 });
    expect(await drained()).toEqual([FAILED]);
    expect(atCancel).toEqual([true]);
  });

  it('outlasts graceMs once it is being read, however slowly', async () => {
    const { response, isOpen, drained } = await respond(report, get(), { graceMs: 1 });
    const reader = (response.body as ReadableStream).getReader();
    await reader.read();
    expect(await isOpen()).toEqual([true]);
    await reader.cancel();
    await drained();
  });

  it('is cancelled at once for HEAD', async () => {
    const { drained } = await respond(report, get({ method: 'HEAD' }));
    expect(await drained()).toEqual([FINE]);
  });
});

describe('stream', () => {
  it('leaves an event stream that it already holds untouched', async () => {
    const { scopes, drained } = setUp();
    let made: Response | undefined;
    const response = await scopes.handle(({ tx }, request) => {
      made = new Response(scopes.stream(request, report(tx, 0)), EVENTS);
      return made;
    })(get());
    expect(response).toBe(made);
    await response.text();
    expect(await drained()).toEqual([FINE]);
  });

  it('is cancelled if the handler throws afterwards', async () => {
    const { scopes, drained } = setUp();
    const handler = scopes.handle(
      ({ tx }, request) => scopes.stream(request, report(tx)) && Promise.reject(broken),
    );
    await expect(handler(get())).rejects.toBe(broken);
    expect(await drained()).toEqual([{ failed: true, error: broken }]);
  });

  it('refuses what is no stream, a locked one, and a request that is over', async () => {
    const { scopes, drained } = setUp();
    const [request, locked, spare] = [get(), new ReadableStream(), new ReadableStream()];
    locked.getReader();
    await scopes.handle(({ tx }) => {
      expect(() => scopes.stream(request, 'text' as never)).toThrow(
        expect.objectContaining(problem('DEFINITION', 'not a string')),
      );
      expect(() => scopes.stream(request, locked)).toThrow('locked');
      return new Response(tx.user);
    })(request);
    expect(() => scopes.stream(request, spare)).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
    expect(spare.locked).toBe(false);
    expect(await drained()).toEqual([FINE]);
  });
});

describe('under Hono', () => {
  it('serves a route, and gives its errors to onError', async () => {
    const { scopes, drained } = setUp();
    const greet = scopes.handle(({ tx }, _request, id: string) =>
      id === 'bad' ? Promise.reject(broken) : new Response(`${tx.user} ${id}`),
    );
    const hono = new Hono()
      .get('/:id', (c) => greet(c.req.raw, c.req.param('id')))
      .onError((error, c) => c.text(error.message, 500));
    expect(await (await hono.request('/7', { headers: { 'x-user': 'ada' } })).text()).toBe('ada 7');
    expect(await (await hono.request('/bad')).text()).toBe('broken');
    expect(await drained()).toEqual([FINE, { failed: true, error: broken }]);
  });

  it('as middleware, shares the scope with every later handler and sees their status', async () => {
    const { scopes, drained } = setUp({ around: runInScope });
    const scoped = scopes.handle((_services, _request, next: () => Promise<Response>) => next());
    const hono = new Hono()
      .use((c, next) => Promise.resolve(scoped(c.req.raw, () => next().then(() => c.res))))
      .get('/', (c) => c.json(resolve(scopes.of(c.req.raw), 'tx') === resolve(currentScope(), 'tx'), 503));
    expect(await (await hono.request('/')).json()).toBe(true);
    expect(await drained()).toEqual([FAILED]);
  });

  it('disposes after HEAD, whose body Hono drops', async () => {
    const { scopes, drained } = setUp();
    const events = scopes.handle(({ tx }) => new Response(report(tx), EVENTS));
    await new Hono().get('/', (c) => events(c.req.raw)).request('/', { method: 'HEAD' });
    expect(await drained()).toEqual([FINE]);
  });

  it('says what to pass instead of a context', async () => {
    const handler = setUp().scopes.handle(({ user }) => new Response(user));
    const hono = new Hono().get('/', handler as never).onError((error, c) => c.text(error.message));
    expect(await (await hono.request('/')).text()).toContain('c.req.raw');
  });
});
