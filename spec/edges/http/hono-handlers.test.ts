// Hono's own helpers treat a handler the same with a scope as without one.
import { Hono } from 'hono';
import { inspectRoutes } from 'hono/dev';
import { ssgParams, toSSG } from 'hono/ssg';
import { timeout } from 'hono/timeout';
import { resolve } from 'tenon-di';
import { honoScopes } from 'tenon-di/hono';
import { describe, expect, it } from 'vitest';
import { gate, NO_GRACE, shop, signal, turn } from './support.ts';

function setUp() {
  const { app, txs, outcomes } = shop();
  const scopes = honoScopes(app, { user: () => 'ada', signal }, NO_GRACE);
  return { scopes, txs, outcomes, hono: new Hono().use(scopes.middleware) };
}

describe('a site with wrapped handlers and wrapped middleware', () => {
  function site() {
    const { scopes, hono, txs } = setUp();
    hono.use(
      '/guarded',
      scopes.handle(({ tx }, _c, next) => tx && next()),
    );
    hono.get(
      '/',
      scopes.handle(({ tx }, c) => c.html(`home of ${tx.user}`)),
    );
    hono.get(
      '/name',
      scopes.handle(({ tx }) => Response.json(tx.user)),
    );
    hono.get(
      '/tools/:tool',
      ssgParams([{ tool: 'chisel' }]),
      scopes.handle(({ tx }, c) => c.html(`${c.req.param('tool')} of ${tx.user}`)),
    );
    hono.get('/plain', (c) => c.html(resolve(c.var.scope, 'tx').user));
    return { scopes, hono, txs };
  }

  it('is written out by `toSSG`, which leaves no scope open', async () => {
    const { scopes, hono, txs } = site();
    const files = {};
    const fs = { mkdir: async () => {}, writeFile: async (path, text) => Reflect.set(files, path, text) };
    expect(await toSSG(hono, fs, { dir: 'out' })).toMatchObject({ success: true });
    expect(files).toEqual({
      'out/index.html': 'home of ada',
      'out/name.json': '"ada"',
      'out/tools/chisel.html': 'chisel of ada',
      'out/plain.html': 'ada',
    });
    await scopes.drain();
    expect(txs.filter((tx) => tx.isOpen)).toEqual([]);
  });

  it('has the same routes for `inspectRoutes` before and after a request', async () => {
    const { hono } = site();
    const handlers = () =>
      inspectRoutes(hono).flatMap(({ path, isMiddleware }) => (isMiddleware ? [] : path));
    expect(handlers()).toEqual(['/', '/name', '/tools/:tool', '/plain']);
    await hono.request('/plain');
    expect(handlers()).toEqual(['/', '/name', '/tools/:tool', '/plain']);
  });
});

describe('a plain handler that outlives its timeout', () => {
  it.each([
    ['on the app', (hono, slow) => hono.get('/', slow)],
    ['as middleware', (hono, slow) => hono.use((c, _next) => slow(c))],
    ['in a sub-app', (hono, slow) => hono.route('/', new Hono().get('/', slow))],
    [
      'in a sub-app with an error handler',
      (hono, slow) => hono.route('/', new Hono().get('/', slow).onError(Promise.reject)),
    ],
  ])('keeps its scope %s, and fails it', async (_place, add) => {
    const { scopes, hono, txs, outcomes } = setUp();
    const work = gate();
    add(hono.use(timeout(1)), async (c) => {
      resolve(c.var.scope, 'tx');
      await work;
      return c.text('late');
    });
    for (let i = 0; i < 2; i++) expect((await hono.request('/')).status).toBe(504);
    await turn();
    expect(txs.map((tx) => tx.isOpen)).toEqual([true, true]);
    work.open();
    await scopes.drain();
    expect(outcomes()).toMatchObject([{ failed: true }, { failed: true }]);
  });
});
