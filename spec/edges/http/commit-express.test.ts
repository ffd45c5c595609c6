// The commit beside what Express applications commonly use. The conformance suite has the rule itself.
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import compression from 'compression';
import session from 'express-session';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { requestScopes } from 'tenon-di/express';
import { describe, expect, it, vi } from 'vitest';
import { begin, expectAgreement, refused, store, VERDICTS } from './commit-support.ts';
import { overHttp10, through } from './conformance/clients.ts';
import { gatewayEvent } from './conformance/lambda.ts';
import { EXPRESSES, listen, turn } from './support.ts';
import { connect, eventually } from './wire.ts';

const FILE = fileURLToPath(import.meta.url);
const TEXT = 'order '.repeat(1000);
const explain = (error, _req, res, _next) => res.status(500).send(error.code ?? error.message);
const halves = () => Readable.from([TEXT.slice(0, 3000), TEXT.slice(3000)], { objectMode: false });

function setUp() {
  const db = store();
  const scopes = requestScopes(db.app, {}, db.options);
  const write = scopes.handle(({ tx }, _req, _res, next) => next(void tx.push('order')));
  return { db, scopes, write };
}

describe.each(EXPRESSES)('%s', (_name, express) => {
  describe.each(VERDICTS)('with a commit that %s', (_verdict, error) => {
    describe.each([
      ['a whole body', (res) => res.type('text').send(TEXT)],
      ['a stream', (res) => halves().pipe(res.type('text'))],
      ['a stream with a length', (res) => halves().pipe(res.type('text').set('content-length', TEXT.length))],
    ])('%s agrees with the store', (body, send) => {
      it.each(['before', 'after'])('when compression is mounted %s the first use', async (place) => {
        const { db, scopes, write } = setUp();
        const chain = place === 'before' ? [compression(), write] : [write, compression()];
        const { url } = await listen(express().use(chain, (_req, res) => send(res), explain));
        const exchange = begin(url, { 'accept-encoding': 'gzip' });
        await expectAgreement(exchange, db, scopes, error);
        if (!error) expect(String(gunzipSync(Buffer.from(exchange.body, 'latin1')))).toBe(TEXT);
        else if (body === 'a whole body' && place === 'before') expect(exchange.body).toBe('COMMIT');
      });

      it.each(['before', 'after'])('when express-session is mounted %s the first use', async (place) => {
        const { db, scopes, write } = setUp();
        const sessions = session({ secret: 'secret', resave: false, saveUninitialized: false });
        const chain = place === 'before' ? [sessions, write] : [write, sessions];
        const logIn = (req, res) => {
          req.session.user = 'ada';
          send(res);
        };
        const exchange = begin((await listen(express().use(chain, logIn, explain))).url);
        await expectAgreement(exchange, db, scopes, error);
        if (!error)
          expect(exchange).toMatchObject({ body: TEXT, headers: { 'set-cookie': [expect.any(String)] } });
        else if (body === 'a whole body' && place === 'before') {
          expect(exchange.body).toBe('COMMIT');
          expect(exchange.headers).not.toHaveProperty('set-cookie');
        }
      });
    });

    it('res.sendFile agrees with the store, and calls back', async () => {
      const [{ db, scopes, write }, done] = [setUp(), vi.fn()];
      const send = (_req, res) => res.sendFile(FILE, { dotfiles: 'allow' }, done);
      const exchange = begin((await listen(express().use(write, send))).url);
      await expectAgreement(exchange, db, scopes, error);
      await eventually(() => expect(done).toHaveBeenCalledOnce());
      if (!error) expect(exchange.body).toBe(readFileSync(FILE, 'latin1'));
    });

    it.each([
      ['no length', {}],
      ['a length', { 'content-length': TEXT.length }],
    ])('a handler that awaits a pipeline with %s goes on, and hears the result', async (_what, headers) => {
      const [{ db, scopes, write }, heard] = [setUp(), vi.fn()];
      const send = scopes.handle(async (_services, _req, res) => {
        await pipeline(halves(), res.set(headers)).then(
          () => heard('sent'),
          () => heard('broken'),
        );
      });
      await expectAgreement(begin((await listen(express().use(write, send))).url), db, scopes, error);
      expect(heard.mock.calls).toEqual([[error ? 'broken' : 'sent']]);
    });

    it('a handler that awaits the callback of `res.end` goes on', async () => {
      const { db, scopes, write } = setUp();
      const send = scopes.handle((_services, _req, res) => new Promise((done) => res.end('done', done)));
      await expectAgreement(begin((await listen(express().use(write, send))).url), db, scopes, error);
    });

    it.each(['wrapped', 'plain'])('`res.json(x); next()` in a %s handler is answered once', async (kind) => {
      const { db, scopes, write } = setUp();
      const plain = (_req, res, next) => next(void res.status(201).json('done'));
      const send = kind === 'plain' ? plain : scopes.handle((_services, ...rest) => plain(...rest));
      const exchange = begin((await listen(express().get('/', write, send).use(explain))).url);
      await expectAgreement(exchange, db, scopes, error);
      expect(exchange).toMatchObject(
        error ? { state: 'complete', status: 500 } : { status: 201, body: '"done"' },
      );
    });

    it('pipelined requests are answered in order, each after its commit', async () => {
      const { db, scopes, write } = setUp();
      const app = express()
        .get('/read', (_req, res) => res.send('read'))
        .use(write, (req, res) => res.status(201).send(`wrote ${req.path}`), explain);
      const client = await connect((await listen(app)).url);
      for (const path of ['/first', '/second', '/read']) client.send(`GET ${path}`);
      await db.committing.then(turn);
      expect(client.socket.bytesRead).toBe(0);
      db.end(error);
      const answers = (await client.received('\r\nread')).match(/wrote \/[a-z]+|COMMIT|read$/g);
      expect(answers).toEqual(
        error ? ['COMMIT', 'COMMIT', 'read'] : ['wrote /first', 'wrote /second', 'read'],
      );
      await scopes.drain();
      expect(db.rows).toEqual(error ? [] : ['order', 'order']);
    });
  });

  it('breaks a pipelined stream whose commit fails while it waits for its turn', async () => {
    const { db, scopes, write } = setUp();
    const app = express()
      .get('/first', (_req, res) =>
        eventually(() => expect(db.onError).toHaveBeenCalled()).then(() => res.send('first')),
      )
      .use(write, (_req, res) => halves().pipe(res));
    const client = await connect((await listen(app)).url);
    const closed = new Promise((resolve) => client.socket.on('close', resolve));
    db.end(refused);
    client.send('GET /first');
    client.send('GET /second');
    await closed.then(() => scopes.drain());
    expect(await client.received('')).not.toContain('\r\n0\r\n\r\n');
    expect(db.counts).toEqual({ begun: 1, open: 0 });
  });

  it.each([
    ['an invalid header', (res) => res.set('x-note', 'a\nb').send('done')],
    ['an invalid status', (res) => Object.assign(res, { statusCode: 42 }).end('done')],
    ['an invalid status message', (res) => Object.assign(res, { statusMessage: 'a\nb' }).end('done')],
    ['an invalid body', (res) => res.end(42)],
    ['an invalid encoding', (res) => res.end('done', 'klingon')],
  ])('stores nothing for %s', async (_what, send) => {
    const { db, scopes, write } = setUp();
    db.end(undefined);
    const reset = (error, _req, res, next) => next(Object.assign(res, { statusMessage: '' }) && error);
    const { url } = await listen(
      express().use(write, (_req, res) => send(res), scopes.errors, reset, explain),
    );
    const { state, status } = await begin(url).ended;
    await scopes.drain();
    expect([state === 'broken' || status === 500, db.rows]).toEqual([true, []]);
  });

  it.each([
    ['HTTP/1.0', async (app) => overHttp10((await listen(app)).url, () => {})],
    ['serverless-http', (app) => through((path) => serverless(app)(gatewayEvent(path), {}))],
  ])('breaks a stream whose handler throws half-way, under %s', async (_host, clientOf) => {
    const { db, scopes, write } = setUp();
    const send = scopes.handle(async (_services, _req, res) => {
      res.write('half');
      await turn();
      throw refused;
    });
    const client = await clientOf(express().use(write, send));
    expect((await client.begin('/', 'GET').ended).state).toBe('broken');
    await scopes.drain();
    expect([db.rows, db.counts.open]).toEqual([[], 0]);
  });
});

describe('a mocked response', () => {
  function call(send, options = { eventEmitter: EventEmitter }) {
    const [{ db, scopes }, next] = [setUp(), vi.fn()];
    const { req, res } = createMocks({}, options);
    scopes.handle(({ tx }) => tx.push('order') && send(res))(req, res, next);
    return { db, scopes, res, next };
  }

  it('ends after the commit', async () => {
    const { db, res } = call((res) => res.status(201).json('done'));
    const ended = once(res, 'end').then(() => [...db.rows]);
    await db.committing.then(turn).then(() => db.end(undefined));
    expect([await ended, res._getJSONData()]).toEqual([['order'], 'done']);
  });

  it('passes the error of a commit to `next`', async () => {
    const { db, scopes, next } = call((res) => res.status(201).end('done'));
    db.end(refused);
    await eventually(() => expect(next).toHaveBeenCalledWith(expect.objectContaining({ code: 'COMMIT' })));
    await scopes.drain();
    expect(db.counts.open).toBe(0);
  });

  it('emits an error if the commit of a stream fails', async () => {
    const { db, scopes, res } = call((res) => {
      res.write('half');
      res.end();
    });
    db.end(refused);
    await expect(once(res, 'end')).rejects.toThrow('broken off');
    await scopes.drain();
    expect(db.onError).toHaveBeenCalledOnce();
  });
});
