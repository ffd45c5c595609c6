// The commit beside what Fastify applications commonly use. The conformance suite has the rule itself.
import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import compress from '@fastify/compress';
import Fastify from 'fastify';
import { resolveAsync } from 'tenon-di';
import { fastifyScopes } from 'tenon-di/fastify';
import { describe, expect, it } from 'vitest';
import { begin, expectAgreement, store, VERDICTS } from './commit-support.ts';
import { listen, turn } from './support.ts';

const TEXT = 'order '.repeat(1000);
const halves = () => Readable.from([TEXT.slice(0, 3000), TEXT.slice(3000)], { objectMode: false });

function setUp() {
  const db = store();
  const scopes = fastifyScopes(db.app, {}, db.options);
  const fastify = Fastify();
  const writing = (send) => scopes.handle(({ tx }, _request, reply) => tx.push('order') && send(reply));
  const get = async (headers?) => begin((await listen((await fastify.ready()).routing)).url, headers);
  return { db, scopes, fastify, writing, get };
}

describe.each(VERDICTS)('with a commit that %s', (_verdict, error) => {
  describe.each([
    ['a whole body', () => TEXT],
    ['a stream', halves],
  ])('%s agrees with the store', (_body, payload) => {
    it.each(['before', 'after'])('when @fastify/compress is registered %s the plug-in', async (place) => {
      const { db, scopes, fastify, writing, get } = setUp();
      for (const plugin of place === 'before' ? [compress, scopes.plugin] : [scopes.plugin, compress]) {
        await fastify.register(plugin);
      }
      fastify.get(
        '/',
        writing((reply) => reply.type('text/plain').send(payload())),
      );
      const exchange = await get({ 'accept-encoding': 'gzip' });
      await expectAgreement(exchange, db, scopes, error);
      if (!error) expect(String(gunzipSync(Buffer.from(exchange.body, 'latin1')))).toBe(TEXT);
    });

    it('without the plug-in', async () => {
      const { db, scopes, fastify, writing, get } = setUp();
      fastify.get(
        '/',
        writing((reply) => reply.header('location', '/orders/1').send(payload())),
      );
      const exchange = await get();
      await expectAgreement(exchange, db, scopes, error);
      if (!error) expect(exchange.body).toBe(TEXT);
    });

    it.each(['wrapped', 'plain'])('when an async %s handler sends it without `return`', async (kind) => {
      const { db, scopes, fastify, writing, get } = setUp();
      await fastify.register(scopes.plugin);
      const plain = async (request, reply) => {
        (await resolveAsync(request.scope, 'tx')).push('order');
        reply.code(201).send(payload());
      };
      fastify.get(
        '/',
        kind === 'plain' ? plain : writing(async (reply) => void reply.code(201).send(payload())),
      );
      const exchange = await get();
      await expectAgreement(exchange, db, scopes, error);
      if (!error) expect(exchange).toMatchObject({ status: 201, body: TEXT });
    });
  });

  it('a handler that sends twice cannot overtake the commit', async () => {
    const { db, scopes, fastify, writing, get } = setUp();
    await fastify.register(scopes.plugin);
    fastify.get(
      '/',
      writing((reply) => reply.send(halves()).send('')),
    );
    const exchange = await get();
    await db.committing.then(turn).then(turn);
    expect(exchange.state).toBe('open');
    db.end(error);
    const { state, status } = await exchange.ended;
    await scopes.drain();
    if (error) expect(state === 'broken' || status === 500).toBe(true);
    expect(db.counts.open).toBe(0);
  });

  it('a Response agrees with the store', async () => {
    const { db, scopes, fastify, writing, get } = setUp();
    await fastify.register(scopes.plugin);
    fastify.get(
      '/',
      writing(() => new Response(TEXT, { status: 201 })),
    );
    await expectAgreement(await get(), db, scopes, error);
  });

  it('a route that was added before the plug-in had loaded agrees with the store', async () => {
    const { db, scopes, fastify, writing, get } = setUp();
    fastify.register(scopes.plugin).get(
      '/',
      writing(() => TEXT),
    );
    const exchange = await get();
    await expectAgreement(exchange, db, scopes, error);
    expect(exchange.status).toBe(error ? 500 : 200);
  });
});

describe.each([
  ['with the plug-in', true],
  ['without the plug-in', false],
])('%s, nothing is stored', (_how, hasPlugin) => {
  const refuse = async (_request, reply, payload) => {
    await turn();
    if (reply.statusCode < 400) throw new Error('no');
    return payload;
  };

  it.each([
    [
      'a later onSend hook that throws',
      (fastify, handler) => fastify.addHook('onSend', refuse).get('/', handler),
    ],
    [
      "a route's onSend hook that throws",
      (fastify, handler) => fastify.get('/', { onSend: refuse }, handler),
    ],
    [
      'an invalid header',
      (fastify, handler) =>
        fastify.get(
          '/',
          { preHandler: async (_request, reply) => void reply.header('x-note', 'a\nb') },
          handler,
        ),
    ],
    [
      'a body that its schema refuses',
      (fastify, handler) =>
        fastify.get(
          '/',
          { schema: { response: { 200: { type: 'object', properties: { no: {} }, required: ['no'] } } } },
          handler,
        ),
    ],
  ])('for %s', async (_what, route) => {
    const { db, scopes, fastify, writing, get } = setUp();
    if (hasPlugin) await fastify.register(scopes.plugin);
    db.end(undefined);
    route(
      fastify,
      writing(() => ({ id: 1 })),
    );
    expect(await (await get()).ended).toMatchObject({ status: 500 });
    await scopes.drain();
    expect(db).toMatchObject({ rows: [], counts: { begun: 1, open: 0 } });
  });
});
