// The commit beside Hono's helpers, and for streams that the adapter was not told of.
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { stream, streamSSE, streamText } from 'hono/streaming';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { describe, expect, it } from 'vitest';
import { begin, expectAgreement, refused, store, VERDICTS } from './commit-support.ts';
import { listen, turn } from './support.ts';

const get = async (handler) => begin((await listen(getRequestListener(handler))).url);

describe.each([
  ['stream', stream],
  ['streamText', streamText],
  ['streamSSE', streamSSE],
])("Hono's %s, with its callback held", (_name, helper) => {
  async function serve(finish = () => {}) {
    const db = store();
    const scopes = honoScopes(db.app, {}, db.options);
    const send = async (tx, body) => {
      await body.write('first ');
      await turn();
      tx.push('order');
      await body.write('second');
      finish();
    };
    const route = scopes.handle(({ tx }, c) =>
      helper(
        c,
        (body) => scopes.hold(c, send(tx, body)),
        async () => {},
      ),
    );
    return { db, scopes, exchange: await get(new Hono().use(scopes.middleware).get('/', route).fetch) };
  }

  it.each(VERDICTS)('agrees with the store if the commit %s', async (_verdict, error) => {
    const { db, scopes, exchange } = await serve();
    await expectAgreement(exchange, db, scopes, error);
    expect(exchange.body).toBe('first second');
  });

  it('breaks, and stores nothing, if the callback throws', async () => {
    const { db, scopes, exchange } = await serve(() => {
      throw refused;
    });
    db.end(undefined);
    expect((await exchange.ended).state).toBe('broken');
    await scopes.drain();
    expect(db).toMatchObject({ rows: [], counts: { begun: 1, open: 0 } });
  });
});

it.each(VERDICTS)(
  'a stream that `stream` never saw agrees with the store if the commit %s',
  async (_verdict, error) => {
    const db = store();
    const scopes = fetchScopes(db.app, {}, db.options);
    const rows = (tx) =>
      new ReadableStream({
        async start(body) {
          await turn().then(turn);
          body.enqueue(Buffer.from(String(tx.push('order'))));
          body.close();
        },
      });
    await expectAgreement(await get(scopes.handle(({ tx }) => new Response(rows(tx)))), db, scopes, error);
  },
);
