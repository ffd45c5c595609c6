import Koa3 from 'koa';
import Koa2 from 'koa-2';
import { resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it } from 'vitest';
import { fromHeaders, listen, shop, text, turn } from './support.ts';

const conflict = Object.assign(new Error('conflict'), { status: 409 });

describe.each([
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  function setUp(providers = {}) {
    const { app, outcomes } = shop();
    const user = (ctx) => ctx.state.user ?? 'guest';
    const scopes = koaScopes(app, { ...fromHeaders, user, ...providers }, { around: runInScope });
    async function serve(...middleware) {
      return (await listen(Object.assign(new Koa(), { silent: true, middleware }).callback())).url;
    }
    return { scopes, serve, drained: () => scopes.drain().then(outcomes) };
  }

  it('shares one scope, and reads inputs after authentication', async () => {
    const { scopes, serve, drained } = setUp();
    const url = await serve(
      scopes.middleware,
      (ctx, next) => Object.assign(ctx.state, { user: 'ada' }) && next(),
      scopes.handle(({ tx }, ctx, next) => Object.assign(ctx.state, { tx }) && next()),
      async (ctx) => {
        await turn();
        const seen = [ctx.scope, scopes.of(ctx), currentScope()].map((scope) => resolve(scope, 'tx'));
        ctx.body = seen.map((tx) => tx === ctx.state.tx && tx.user);
      },
    );
    expect(await text(url)).toBe('["ada","ada","ada"]');
    expect(await drained()).toEqual([{ failed: false }]);
  });

  it('rolls back an error that earlier middleware answers with 200, and keeps the scope for it', async () => {
    const { scopes, serve, drained } = setUp();
    const url = await serve(
      (ctx, next) => next().catch(() => Object.assign(ctx, { body: resolve(ctx.scope, 'tx').isOpen })),
      scopes.middleware,
      (ctx) => resolve(ctx.scope, 'tx') && Promise.reject(conflict),
    );
    expect(await text(url)).toBe('true');
    expect(await drained()).toEqual([{ failed: true, error: conflict }]);
  });

  it('rolls back a 409 that earlier middleware throws after the handler', async () => {
    const { scopes, serve, drained } = setUp();
    const url = await serve(
      (_ctx, next) => next().then(() => Promise.reject(conflict)),
      scopes.handle(({ tx }, ctx) => Object.assign(ctx, { body: tx.user })),
    );
    expect((await fetch(url)).status).toBe(409);
    expect(await drained()).toEqual([{ failed: true, error: conflict }]);
  });

  it('keeps the status of what a provider throws under a plain handler', async () => {
    const { scopes, serve } = setUp({ user: (ctx) => ctx.throw(401) });
    expect((await fetch(await serve(scopes.middleware, (ctx) => resolve(ctx.scope, 'tx')))).status).toBe(401);
  });

  it('says that `of` needs the middleware', async () => {
    const { scopes, serve } = setUp();
    const url = await serve(
      (ctx, next) => next().catch(({ code }) => Object.assign(ctx, { body: code })),
      (ctx) => scopes.of(ctx),
    );
    expect(await text(url)).toBe('NO_SCOPE');
  });
});
