// A client that has had all that `content-length` promised may leave before the server has ended the response.
import { once } from 'node:events';
import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import Fastify from 'fastify';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import { asFunction, createContainer, resolve } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { koaScopes } from 'tenon-di/koa';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { EXPRESSES, gate, listen, NO_GRACE } from './support.ts';

const SMALL = 100_000;
/** More than the buffers of a connection hold. */
const LARGE = 16_000_000;
const TIMES = 25;

let folder: string;
const fileOf = (size: number) => join(folder, `${size}.bin`);
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'tenon-'));
  for (const size of [SMALL, LARGE]) writeFileSync(fileOf(size), Buffer.alloc(size));
});
afterAll(() => rmSync(folder, { recursive: true }));

interface Body {
  readonly size: number;
  open(res): Readable;
}

const file = (size: number): Body => ({ size, open: () => createReadStream(fileOf(size)) });
const oneChunk = (size: number): Body => ({ size, open: () => Readable.from([Buffer.alloc(size)]) });

/** Does not end before the client has left, so the client always wins the race. */
const endingLate = (size: number): Body => ({
  size,
  open(res) {
    const source = new Readable({ read() {} });
    source.push(Buffer.alloc(size));
    res.once('close', () => source.push(null));
    return source;
  },
});

const inExpress = (express, handlerOf) => async (app, body: Body) => {
  const scopes = requestScopes(app, {}, NO_GRACE);
  const web = express().set('env', 'test').use(scopes.middleware, handlerOf(scopes, body), scopes.errors);
  return { scopes, ...(await listen(web)) };
};

const sized = (res, { size }: Body) => res.set('content-length', String(size));
const EXPRESS_HANDLERS = {
  pipe: (scopes, body) => scopes.handle(({ tx }, _req, res) => tx && body.open(res).pipe(sized(res, body))),
  pipeline: (scopes, body) =>
    scopes.handle(({ tx }, _req, res) => tx && pipeline(body.open(res), sized(res, body))),
  'pipeline in a plain handler': (_scopes, body) => (req, res, next) =>
    resolve(req.scope, 'tx') && pipeline(body.open(res), sized(res, body)).catch(next),
  writeHead: (scopes, body) =>
    scopes.handle(
      ({ tx }, _req, res) => tx && body.open(res).pipe(res.writeHead(200, { 'Content-Length': body.size })),
    ),
};
const FILE_HANDLERS = {
  sendFile: (scopes, { size }) => scopes.handle(({ tx }, _req, res) => tx && res.sendFile(fileOf(size))),
  'sendFile with a callback': (scopes, { size }) =>
    scopes.handle(
      ({ tx }, _req, res, next) => tx && res.sendFile(fileOf(size), (error) => error && next(error)),
    ),
};

const inFastify = (handlerOf) => async (app, body: Body) => {
  const scopes = fastifyScopes(app, {}, NO_GRACE);
  const fastify = Fastify({ forceCloseConnections: true });
  onTestFinished(() => fastify.close());
  await fastify.register(scopes.plugin);
  const send = (reply) => reply.header('content-length', body.size).send(body.open(reply.raw));
  fastify.get('/', handlerOf(scopes, send));
  return { scopes, url: await fastify.listen({ host: '127.0.0.1', port: 0 }) };
};

const inKoa = (Koa) => async (app, body: Body) => {
  const scopes = koaScopes(app, {}, NO_GRACE);
  const koa = Object.assign(new Koa(), { silent: true }).use(scopes.middleware);
  koa.use(
    scopes.handle(({ tx }, ctx) => tx && Object.assign(ctx, { body: body.open(ctx.res), length: body.size })),
  );
  return { scopes, ...(await listen(koa.callback())) };
};

const onEachExpress = (handlers) =>
  EXPRESSES.flatMap(([name, express]) =>
    Object.entries(handlers).map(([how, handlerOf]) => [
      `${name} with ${how}`,
      inExpress(express, handlerOf),
    ]),
  );

const STREAMERS = [
  ...onEachExpress(EXPRESS_HANDLERS),
  ['Fastify', inFastify((scopes, send) => scopes.handle(({ tx }, _request, reply) => tx && send(reply)))],
  [
    'Fastify with a plain handler',
    inFastify((_scopes, send) => async (request, reply) => resolve(request.scope, 'tx') && send(reply)),
  ],
  ['Koa 3', inKoa(Koa3)],
  ['Koa 2', inKoa(Koa2)],
];

let leavers = 0;

/** Closes the connection the moment that it has `wanted` bytes of the body. */
async function take(url: string, wanted: number) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
  let received: number | undefined;
  socket.on('data', (chunk) => {
    received = (received ?? -(chunk.indexOf('\r\n\r\n') + 4)) + chunk.length;
    // Clients leave in both ways.
    if (received >= wanted) socket[leavers++ % 2 ? 'resetAndDestroy' : 'destroy']();
  });
  await once(socket, 'close');
  expect(received).toBeGreaterThanOrEqual(wanted);
}

describe.each([
  ['nothing to commit', false],
  ['a commit', true],
])('in a scope with %s', (_name, commits) => {
  /** How each request ended. */
  async function endings(serve, body: Body, wanted: number, times: number) {
    const ended: string[] = [];
    const all = gate();
    const dispose = ({ isStored }, { failed }) => {
      const count = ended.push(`${failed ? 'failure' : 'success'}${isStored ? ', stored' : ''}`);
      if (count === times) all.open();
    };
    const commit = commits ? async (tx) => (tx.isStored = true) : undefined;
    const app = createContainer({ tx: asFunction(() => ({}), { lifetime: 'scoped', commit, dispose }) });
    const { url, scopes } = await serve(app, body);
    for (let i = 0; i < times; i++) await take(url, wanted);
    await all;
    await scopes.drain();
    return ended;
  }
  const success = commits ? 'success, stored' : 'success';

  describe.each([...STREAMERS, ...onEachExpress(FILE_HANDLERS)])('%s', (_server, serve) => {
    it('succeeds each time that a client closes on the last byte of a file', async () => {
      expect(await endings(serve, file(SMALL), SMALL, TIMES)).toEqual(Array(TIMES).fill(success));
    });

    it('fails if the client cuts a large file short', async () => {
      expect(await endings(serve, file(LARGE), 1, 1)).toEqual(['failure']);
    });
  });

  const writing = (scopes) =>
    scopes.handle(async ({ tx }, _req, res) => {
      res.set('content-length', '2').write(tx && 'ok');
      await once(res, 'close');
      res.end();
    });

  it.each(onEachExpress({ writing }))(
    '%s succeeds if the client leaves before `res.end`',
    async (_server, serve) => {
      expect(await endings(serve, undefined, 2, 1)).toEqual([success]);
    },
  );

  describe.each(STREAMERS)('%s', (_server, serve) => {
    it.each([2, LARGE])(
      'succeeds if the client has %i bytes, and leaves before their stream ends',
      async (size) => {
        expect(await endings(serve, endingLate(size), size, 1)).toEqual([success]);
      },
    );

    // The commit comes before the chunk that completes the body, which here is the only one.
    it(`${commits ? 'stays a success' : 'fails'} if the client cuts one large chunk short`, async () => {
      expect(await endings(serve, oneChunk(LARGE), 1, 1)).toEqual([commits ? success : 'failure']);
    });
  });
});
