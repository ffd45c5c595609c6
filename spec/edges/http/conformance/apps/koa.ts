// The stage as a Koa app.
import { Readable } from 'node:stream';
import { koaScopes } from 'tenon-di/koa';
import { sendRaw } from './raw.ts';
import type { Reply } from './script.ts';
import { type Act, byAct, type Stage } from './stage.ts';

function send(ctx, reply: Reply) {
  const { status, headers = {}, body, json, redirect, head, after } = reply;
  if (head) {
    ctx.respond = false;
    sendRaw(ctx.res, reply);
    return after?.();
  }
  ctx.status = status;
  if (redirect) ctx.redirect(redirect);
  else
    ctx.body = typeof body === 'object' ? Readable.from(body, { objectMode: false }) : (json ?? body ?? '');
  ctx.set(headers);
}

const under = (name: string, route) => (ctx, next) =>
  ctx.path.split('/')[2] === name ? route(ctx, next) : next();

function listenerOf(Koa, act: Act) {
  const scopes = koaScopes(...act.settings((ctx) => ctx.url));
  const answer = async (services, ctx) => send(ctx, await act.play(services, scopes, ctx, ctx.url));
  const handled = scopes.handle(({ tx, signal }, ctx) => answer({ tx, signal }, ctx));
  const handledBare = scopes.handle((_services, ctx) => answer({}, ctx));
  return Object.assign(new Koa(), { silent: true })
    .use(
      under('control', async (ctx) => send(ctx, { status: 200, body: await act.control(ctx.url, scopes) })),
    )
    .use(scopes.middleware)
    .use(async (ctx, next) => {
      const early = await act.hook(ctx.url, () => ctx.scope);
      return early ? send(ctx, early) : next();
    })
    .use(under('handle', handled))
    .use(under('plain', async (ctx) => answer(await act.servicesIn(ctx.scope), ctx)))
    .use(under('handle-bare', handledBare))
    .use(under('plain-bare', (ctx) => answer({}, ctx)))
    .callback();
}

export const koaListener = (Koa, stage: Stage) => byAct(stage, (act) => listenerOf(Koa, act));
