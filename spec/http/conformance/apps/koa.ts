// The stage as a Koa app.
import { Readable } from 'node:stream';
import { koaScopes } from 'tenon-di/koa';
import type { Reply, Stage } from './stage.ts';

function send(ctx, { status, headers = {}, body }: Reply) {
  ctx.status = status;
  ctx.body = typeof body === 'string' ? body : Readable.from(body, { objectMode: false });
  ctx.set(headers);
}

export function koaListener(Koa, stage: Stage) {
  const scopes = koaScopes(...stage.settings((ctx) => ctx.url));
  const under = (prefix: string, route) => (ctx, next) =>
    ctx.path.startsWith(prefix) ? route(ctx, next) : next();
  return Object.assign(new Koa(), { silent: true })
    .use(
      under('/control', async (ctx) =>
        send(ctx, { status: 200, body: await stage.control(ctx.url, scopes) }),
      ),
    )
    .use(scopes.middleware)
    .use(async (ctx, next) => {
      const early = await stage.hook(ctx.url, () => ctx.scope);
      return early ? send(ctx, early) : next();
    })
    .use(
      under(
        '/handle',
        scopes.handle(async ({ tx, signal }, ctx) =>
          send(ctx, await stage.play({ tx, signal }, scopes, ctx)),
        ),
      ),
    )
    .use(async (ctx) => send(ctx, await stage.play(await stage.servicesIn(ctx.scope), scopes, ctx)))
    .callback();
}
