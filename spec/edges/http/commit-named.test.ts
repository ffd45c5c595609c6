// The adapters' option `name`, which lets the scopes inside a request share its transaction.
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { resolveAsync, withScope } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it } from 'vitest';
import { begin, refused, store } from './commit-support.ts';
import { listen } from './support.ts';

const APPS = {
  Express: [
    requestScopes,
    ({ handle }, work) => express().use(handle(async (_, req, res) => res.send(await work(req)))),
  ],
  Fastify: [
    fastifyScopes,
    async ({ handle, plugin }, work) => {
      const route = handle((_, request) => work(request));
      return (await (await Fastify().register(plugin)).get('/', route).ready()).routing;
    },
  ],
  Koa: [
    koaScopes,
    ({ handle }, work) =>
      Object.assign(new Koa(), { silent: true })
        .use(handle(async (_, ctx) => Object.assign(ctx, { body: await work(ctx) })))
        .callback(),
  ],
  Hono: [
    honoScopes,
    ({ handle }, work) => {
      const route = handle(async (_, c) => c.text(await work(c)));
      return getRequestListener(new Hono().get('/', route).onError((_error, c) => c.text('no', 500)).fetch);
    },
  ],
  fetch: [
    fetchScopes,
    ({ handle }, work) => getRequestListener(handle(async (_, request) => new Response(await work(request)))),
  ],
};

describe.each(Object.entries(APPS))('%s', (_name, [adapter, listenerOf]) => {
  async function serve(second) {
    const db = store({ scope: 'request' });
    const scopes = adapter(db.app, {}, { ...db.options, name: 'request' });
    const work = async (request) => {
      const inScope = (use) =>
        withScope(scopes.of(request), {}, (scope) => resolveAsync(scope, 'tx').then(use));
      await inScope((tx) => tx.push('order'));
      await inScope(second).catch(() => {});
      return `${db.rows.length} stored so far`;
    };
    db.end(undefined);
    const exchange = await begin((await listen(await listenerOf(scopes, work))).url).ended;
    const rows = [...db.rows];
    await scopes.drain();
    expect(db.counts).toEqual({ begun: 1, open: 0 });
    return { status: exchange.status, body: exchange.body, rows };
  }

  it('lets nested scopes share one transaction, which commits with the response', async () => {
    const result = await serve((tx) => tx.push('invoice'));
    expect(result).toEqual({ status: 200, body: '0 stored so far', rows: ['order', 'invoice'] });
  });

  it('fails the response for an inner failure that was caught', async () => {
    const result = await serve((tx) => tx.push('half') && Promise.reject(refused));
    expect(result).toMatchObject({ status: 500, rows: [] });
  });
});
