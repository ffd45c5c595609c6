import { once } from 'node:events';
import type { Request, RequestHandler } from 'express';
import { resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { requestScopes } from 'tenon-di/express';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import {
  EXPRESSES,
  fired,
  fromHeaders,
  gate,
  listen,
  NO_GRACE,
  problem,
  shop,
  text,
  turn,
} from './support.ts';
import { connect, eventually } from './wire.ts';

const FAILED = { failed: true };
const FINE = { failed: false };

describe.each(EXPRESSES)('%s', (_name, express) => {
  function setUp(options: Parameters<typeof requestScopes>[2] = {}) {
    const { app, txs, outcomes } = shop();
    const scopes = requestScopes(app, fromHeaders, { ...NO_GRACE, ...options });
    const isOpen = () => turn().then(() => txs.map((tx) => tx.isOpen));
    const drained = () => scopes.drain().then(outcomes);
    return { scopes, txs, isOpen, drained };
  }

  /** Sends a request, and leaves as soon as the server has it. */
  async function abandon(...handlers: RequestHandler[]) {
    const { server, url } = await listen(express().use(handlers));
    const client = await connect(url);
    client.send('GET /');
    const [req, res] = await once(server, 'request');
    client.leave();
    await once(res, 'close');
    return req as Request;
  }

  const waitFor =
    (work: Promise<unknown>): RequestHandler =>
    (_req, _res, next) =>
      void work.then(() => next());

  describe('a client that leaves', () => {
    it('fires the signal, and the scope is disposed after the handler has settled', async () => {
      const { scopes, isOpen, drained } = setUp();
      const [left, work] = [gate(), gate()];
      await abandon(
        scopes.handle(
          ({ tx, signal }) =>
            tx &&
            fired(signal)
              .then(() => left.open())
              .then(() => work),
        ),
      );
      await left;
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FAILED]);
    });

    it("costs no grace period when the handler rejects into Express's own error handler", async () => {
      const { scopes, drained } = setUp();
      const error = new Error('aborted');
      await abandon(scopes.handle(({ tx, signal }) => tx && fired(signal).then(() => Promise.reject(error))));
      expect(await drained()).toEqual([{ failed: true, error }]);
    });

    it('before the scope opened still gets its handler, with a signal that has fired', async () => {
      const { scopes, isOpen, drained } = setUp();
      const [auth, work, aborted] = [gate(), gate(), gate<boolean>()];
      await abandon(
        waitFor(auth),
        scopes.handle(({ tx, signal }) => aborted.open(signal.aborted) ?? (tx && work)),
      );
      auth.open();
      expect(await aborted).toBe(true);
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FAILED]);
    });

    it('between two handlers leaves them the same scope', async () => {
      const { scopes, drained } = setUp();
      const [auth, wasOpen] = [gate(), gate<boolean>()];
      await abandon(
        scopes.handle(({ tx }, _req, _res, next) => tx && next()),
        waitFor(auth),
        scopes.handle(({ tx }) => wasOpen.open(tx.isOpen)),
      );
      await turn().then(() => auth.open());
      expect(await wasOpen).toBe(true);
      expect(await drained()).toEqual([FAILED]);
    });

    it('during nested middleware leaves the scope to the plain handler that follows', async () => {
      const { scopes, drained } = setUp();
      const [work, wasOpen] = [gate(), gate<boolean>()];
      await abandon(
        scopes.handle(({ tx }, _req, _res, next) => tx && work.then(() => next())),
        scopes.handle((_services, _req, _res, next) => turn().then(() => next())),
        (req, res) => void turn().then(() => res.end(wasOpen.open(resolve(scopes.of(req), 'tx').isOpen))),
      );
      work.open();
      expect(await wasOpen).toBe(true);
      expect(await drained()).toEqual([FAILED]);
    });

    it('costs no grace period when the middleware is mounted but only `handle` used the scope', async () => {
      const { scopes, drained } = setUp({ around: runInScope });
      await abandon(
        scopes.middleware,
        scopes.handle(({ signal }, req) => resolve(scopes.of(req), 'tx') && fired(signal)),
      );
      expect(await drained()).toEqual([FAILED]);
    });

    it.each(['before', 'after'])(
      '%s a plain handler took the scope leaves it open until the response is ended',
      async (when) => {
        const { scopes, isOpen, drained } = setUp();
        const [auth, work] = [gate(), gate()];
        const plain: RequestHandler = (req, res) => {
          const { user } = resolve(scopes.of(req), 'tx');
          work.then(() => res.json(user));
        };
        await (when === 'before' ? abandon(waitFor(auth), plain) : abandon(plain));
        auth.open();
        expect(await isOpen()).toEqual([true]);
        work.open();
        expect(await drained()).toEqual([FAILED]);
      },
    );

    it('lets a plain handler hold work on the line after it responds', async () => {
      const { scopes, isOpen, drained } = setUp();
      const work = gate();
      const req = await abandon((req) => void resolve(scopes.of(req), 'tx'));
      req.res?.end();
      scopes.hold(req, work);
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FAILED]);
    });

    it('takes the scope from a plain handler that never responds after graceMs, and only once', async () => {
      const { scopes, drained } = setUp({ graceMs: 20 });
      const req = await abandon((req) => void resolve(scopes.of(req), 'tx'));
      expect(await drained()).toEqual([FAILED]);
      req.res?.end();
      await turn();
      expect(await drained()).toEqual([FAILED]);
      expect(() => resolve(scopes.of(req), 'tx')).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
    });

    it('never takes it from a running `handle` call, whatever graceMs says', async () => {
      const { scopes, isOpen, drained } = setUp({ graceMs: 0 });
      const work = gate();
      await abandon(scopes.handle(({ tx }) => tx && work));
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FAILED]);
    });

    it('without reading a large response makes the outcome a failure', async () => {
      const { scopes, txs, isOpen, drained } = setUp();
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => tx && res.end(Buffer.alloc(2 ** 26)))),
      );
      const client = await connect(url);
      client.socket.pause();
      client.send('GET /');
      await eventually(() => expect(txs).toHaveLength(1));
      expect(await isOpen()).toEqual([true]);
      client.leave();
      expect(await drained()).toEqual([FAILED]);
    });
  });

  describe('a client that stays', () => {
    it.each(['keep-alive', 'close'])('fires no signal, with Connection: %s', async (connection) => {
      const { scopes, drained } = setUp();
      const seen = gate<AbortSignal>();
      const { url } = await listen(
        express().use(scopes.handle(({ tx, signal }, _req, res) => res.send(seen.open(signal) ?? tx.user))),
      );
      const client = await connect(url);
      client.send('GET /', { connection });
      await client.received('guest');
      client.leave();
      expect(await drained()).toEqual([FINE]);
      expect((await turn().then(() => seen)).aborted).toBe(false);
    });

    it('opens no scope for a 401 before any handler', async () => {
      const pick = vi.fn(() => shop().app);
      const scopes = requestScopes(pick, fromHeaders);
      const { url } = await listen(
        express()
          .use(scopes.middleware)
          .use((_req, res) => res.sendStatus(401))
          .use(scopes.handle(({ tx }) => tx)),
      );
      expect((await fetch(url)).status).toBe(401);
      await scopes.drain();
      expect(pick).not.toHaveBeenCalled();
    });

    it('keeps the scope of a POST whose body was parsed first', async () => {
      const { scopes, drained } = setUp();
      const { url } = await listen(
        express()
          .use(
            scopes.handle(({ tx }, _req, _res, next) => tx && next()),
            express.json(),
            waitFor(turn()),
          )
          .use(
            scopes.handle(
              ({ tx, signal }, req, res) =>
                void turn().then(() => res.json([req.body, tx.isOpen, signal.aborted])),
            ),
          ),
      );
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '[1]',
      });
      expect(await response.json()).toEqual([[1], true, false]);
      expect(await drained()).toEqual([FINE]);
    });

    it('keeps the scope for server-sent events after the handler has returned', async () => {
      const { scopes, isOpen, drained } = setUp();
      const later = gate();
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }, _req, res) => {
            res.type('text/event-stream').write(': hello\n\n');
            later.then(() => res.write(`data: ${tx.isOpen}\n\n`));
          }),
        ),
      );
      const client = await connect(url);
      client.send('GET /');
      await client.received(': hello');
      expect(await isOpen()).toEqual([true]);
      later.open();
      await client.received('data: true');
      client.leave();
      expect(await drained()).toEqual([FAILED]);
    });

    it('keeps the scope for work after res.send', async () => {
      const { scopes, isOpen, drained } = setUp();
      const work = gate();
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => res.send(tx.user) && work)),
      );
      await text(url);
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await drained()).toEqual([FINE]);
    });

    it.each([
      ['HEAD', 200],
      ['GET', 204],
      ['GET', 200],
    ])('disposes after %s with %i, though nobody reads it', async (method, status) => {
      const { scopes, txs, drained } = setUp();
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => res.status(status).send(tx.user))),
      );
      const client = await connect(url);
      client.socket.pause();
      client.send(`${method} /`);
      await eventually(() => expect(txs).toHaveLength(1));
      expect(await drained()).toEqual([FINE]);
    });
  });

  describe('a WebSocket', () => {
    async function talk(url: string, isOpen: () => Promise<boolean[]>) {
      const socket = new WebSocket(url, { headers: { 'x-user': 'ada' } });
      expect(String(await once(socket, 'message').then(([data]) => data))).toBe('ada');
      expect(await isOpen()).toEqual([true]);
      socket.close();
    }

    it('upgraded in a route has its scope until it closes', async () => {
      const { scopes, isOpen, drained } = setUp();
      const sockets = new WebSocketServer({ noServer: true });
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }, req) =>
            sockets.handleUpgrade(req, req.socket, Buffer.alloc(0), (ws) => ws.send(tx.user)),
          ),
        ),
      );
      await talk(url, isOpen);
      expect(await drained()).toHaveLength(1);
    });

    it('upgraded by the server, with no response at all, has its scope until it closes', async () => {
      const { app, txs, outcomes } = shop();
      const scopes = requestScopes(
        app,
        { ...fromHeaders, user: (req) => String(req.headers['x-user']) },
        NO_GRACE,
      );
      const { server, url } = await listen(express());
      new WebSocketServer({ server }).on('connection', (ws, req) =>
        ws.send(resolve(scopes.of(req), 'tx').user),
      );
      await talk(url, () => turn().then(() => txs.map((tx) => tx.isOpen)));
      await scopes.drain();
      expect(outcomes()).toEqual([FINE]);
    });
  });

  describe('one connection', () => {
    const users = Array.from({ length: 20 }, (_, i) => `user${i}`);

    it.each(['kept alive', 'pipelined'])('%s gives no request the scope of another', async (mode) => {
      const { scopes, drained } = setUp({ around: runInScope });
      const inherited: unknown[] = [];
      const { url } = await listen(
        express()
          .use((_req, _res, next) => {
            try {
              inherited.push(currentScope());
            } catch {}
            next();
          })
          .use(
            scopes.handle(async ({ tx }, _req, res) => {
              await turn();
              res.send(`<${tx.user} ${resolve(currentScope(), 'user')} ${tx.isOpen}>`);
            }),
          ),
      );
      const client = await connect(url);
      for (const user of users) {
        client.send('GET /', { 'x-user': user });
        if (mode === 'kept alive') await client.received(`<${user} `);
      }
      expect((await client.received('<user19 ')).match(/<.*?>/g)).toEqual(
        users.map((user) => `<${user} ${user} true>`),
      );
      expect(await drained()).toEqual(users.map(() => FINE));
      expect(inherited).toEqual([]);
    });

    it('that is lost disposes the requests queued on it, with no listener warning', async () => {
      const { scopes, txs, drained } = setUp();
      const warn = vi.fn();
      process.on('warning', warn);
      onTestFinished(() => void process.off('warning', warn));
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx, signal }, _req, res) =>
            /[02468]$/.test(tx.user) ? fired(signal) : res.send('queued'),
          ),
        ),
      );
      const client = await connect(url);
      for (const user of users) client.send('GET /', { 'x-user': user });
      await eventually(() => expect(txs).toHaveLength(users.length));
      client.leave();
      expect(await drained()).toEqual(users.map(() => FAILED));
      expect(warn).not.toHaveBeenCalled();
    });
  });

  describe('hold', () => {
    async function holding(work: Promise<unknown>, options = {}) {
      const { scopes, ...rest } = setUp(options);
      const { server, url } = await listen(
        express().use(
          scopes.handle(({ tx }, req, res) => void res.json(tx && scopes.hold(req, work) === work)),
        ),
      );
      const [[req], answer] = await Promise.all([once(server, 'request'), text(url)]);
      expect(answer).toBe('true');
      return { scopes, req: req as Request, ...rest };
    }

    it('keeps the scope until all held work has settled, also work that held work adds', async () => {
      const [first, second] = [gate(), gate()];
      const { scopes, req, isOpen, drained } = await holding(first);
      scopes.hold(req, second);
      first.open();
      expect(await isOpen()).toEqual([true]);
      second.open();
      expect(await drained()).toEqual([FINE]);
    });

    it('sends a rejection to onError, and fails the outcome', async () => {
      const [work, error, onError] = [gate(), new Error('no mail'), vi.fn()];
      const { req, drained } = await holding(
        work.then(() => Promise.reject(error)),
        { onError },
      );
      work.open();
      expect(await drained()).toEqual([{ failed: true, error }]);
      expect(onError).toHaveBeenCalledExactlyOnceWith(error, req);
    });

    it('is refused once the scope is gone', async () => {
      const { scopes, req, drained } = await holding(Promise.resolve());
      await drained();
      expect(() => scopes.hold(req, turn())).toThrow(
        expect.objectContaining(problem('DISPOSED', 'before the response ends')),
      );
      expect(await drained()).toEqual([FINE]);
    });

    it('makes drain wait, until its signal fires', async () => {
      const work = gate();
      const { scopes, isOpen, drained } = await holding(work);
      const [stop, reason] = [new AbortController(), new Error('out of time')];
      const [impatient, patient] = [scopes.drain({ signal: stop.signal }), drained()];
      stop.abort(reason);
      await expect(impatient).rejects.toBe(reason);
      await expect(scopes.drain({ signal: stop.signal })).rejects.toBe(reason);
      expect(await isOpen()).toEqual([true]);
      work.open();
      expect(await patient).toEqual([FINE]);
    });
  });

  it('keeps nothing of a request that is over', async () => {
    const { scopes, txs } = setUp();
    const { url } = await listen(express().use(scopes.handle(({ tx }, _req, res) => res.send(tx.user))));
    const client = await connect(url);
    for (const user of ['ada', 'bob', 'cy']) client.send('GET /', { 'x-user': `<${user}>` });
    await client.received('<cy>');
    await scopes.drain();
    const refs = txs.splice(0).map((tx) => new WeakRef(tx));
    await turn();
    gc?.();
    expect(refs.map((ref) => ref.deref())).toEqual([undefined, undefined, undefined]);
  });
});
