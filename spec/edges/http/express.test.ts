import type { ErrorRequestHandler, Request } from 'express';
import { asFunction, asInput, createContainer, createScope, dispose, register, resolve } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { requestScopes } from 'tenon-di/express';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  EXPRESSES,
  fromHeaders,
  gate,
  listen,
  NO_GRACE,
  problem,
  shop,
  signal,
  text,
  turn,
} from './support.ts';

function catcher(status = 500) {
  const errors: unknown[] = [];
  const onError: ErrorRequestHandler = (error, _req, res, _next) => {
    errors.push(error);
    res.sendStatus(status);
  };
  return { errors, onError };
}

describe.each(EXPRESSES)('%s', (_name, express) => {
  describe('handle', () => {
    it('gives concurrent requests their own scopes, and disposes each once', async () => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(app, fromHeaders);
      const { url } = await listen(
        express().get(
          '/',
          scopes.handle(async ({ tx }, _req, res) => {
            await turn();
            res.send(`${tx.user} ${tx.isOpen}`);
          }),
        ),
      );
      const users = Array.from({ length: 30 }, (_, i) => `user${i}`);
      expect(await Promise.all(users.map((user) => text(url, user)))).toEqual(
        users.map((user) => `${user} true`),
      );
      await scopes.drain();
      expect(outcomes()).toEqual(users.map(() => ({ failed: false })));
    });

    it('shares one scope among middleware, handlers, `of` and `req.scope`', async () => {
      const { app, txs } = shop();
      const scopes = requestScopes(app, fromHeaders);
      const seen: unknown[] = [];
      const { url } = await listen(
        express()
          .use(scopes.middleware)
          .use(scopes.handle(({ tx }, _req, _res, next) => next(void seen.push(tx))))
          .use((req, _res, next) => next(void seen.push(resolve(scopes.of(req), 'tx'))))
          .use(express.Router().use(scopes.handle(({ tx }, _req, _res, next) => next(void seen.push(tx)))))
          .use(express().use((req, res) => res.json(Reflect.get(req, 'scope') === scopes.of(req)))),
      );
      expect(await text(url)).toBe('true');
      expect(txs).toHaveLength(1);
      expect(seen.map((tx) => tx === txs[0])).toEqual([true, true, true]);
    });

    it('keeps the scopes of two adapters on one request apart', async () => {
      const first = requestScopes(shop().app, fromHeaders);
      const second = requestScopes(shop().app, { user: () => 'other', signal });
      const { url } = await listen(
        express().use(
          first.handle(({ tx }, req, res) => res.send(`${tx.user} ${resolve(second.of(req), 'user')}`)),
        ),
      );
      expect(await text(url, 'ada')).toBe('ada other');
    });

    it('awaits async services, and never a value that only looks like a promise', async () => {
      // biome-ignore lint/suspicious/noThenProperty: a query builder has one
      const query = { then: vi.fn() };
      const scopes = requestScopes(
        createContainer({
          db: asFunction(async () => 'db'),
          session: asFunction(async ({ db }: { db: string }) => `${db} session`, { lifetime: 'scoped' }),
          // biome-ignore lint/suspicious/noThenProperty: an ordinary key
          then: asFunction(() => query.then),
          query: asFunction(() => query),
        }),
      );
      const { url } = await listen(
        express().use(
          scopes.handle(({ session, then, query }, _req, res) => res.json([session, then === query.then])),
        ),
      );
      expect(await text(url)).toBe('["db session",true]');
      expect(query.then).not.toHaveBeenCalled();
    });

    it('resolves on demand for a handler that does not destructure', async () => {
      const scopes = requestScopes(shop().app, fromHeaders);
      const { url } = await listen(
        express().use(scopes.handle((services, _req, res) => res.send(services.tx.user))),
      );
      expect(await text(url, 'ada')).toBe('ada');
    });

    it('reads an input once, when it is first needed, so after authentication', async () => {
      const app = register(shop().app, { log: asFunction(() => [], { lifetime: 'scoped' }) });
      const user = vi.fn((req: Request) => Reflect.get(req, 'user'));
      const unused = vi.fn(signal);
      const scopes = requestScopes(app, { user, signal: unused });
      const { url } = await listen(
        express()
          .use(scopes.handle(({ log }, _req, _res, next) => next(log[0])))
          .use((req, _res, next) => next(void Object.assign(req, { user: 'ada' })))
          .use(scopes.handle(({ tx, user }, _req, res) => res.send(`${tx.user} ${user}`))),
      );
      expect(await text(url)).toBe('ada ada');
      expect([user.mock.calls.length, unused.mock.calls.length]).toEqual([1, 0]);
    });

    it('leaves an optional input without a provider undefined, whatever its name', async () => {
      const scopes = requestScopes(createContainer({ toString: asInput<string>({ optional: true }) }));
      const { url } = await listen(
        express().use(scopes.handle(({ toString: given }, _req, res) => res.send(typeof given))),
      );
      expect(await text(url)).toBe('undefined');
    });
  });

  describe('errors', () => {
    const broken = new Error('broken');
    const raise = () => {
      throw broken;
    };

    it.each([
      ['throws', raise],
      ['rejects', async () => raise()],
      ['calls next with an error', (next: (error: unknown) => void) => next(broken)],
    ])('passes the error on and fails the outcome when a handler %s, even for a 400', async (_how, act) => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(app, fromHeaders);
      const { errors, onError } = catcher(400);
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }, _req, _res, next) => tx && act(next)),
          onError,
        ),
      );
      expect((await fetch(url)).status).toBe(400);
      await scopes.drain();
      expect(errors).toEqual([broken]);
      expect(outcomes()).toEqual([{ failed: true, error: broken }]);
    });

    it('does not let a request past a guard that rejects with nothing', async () => {
      const scopes = requestScopes(createContainer());
      const guard = scopes.handle(() => Promise.reject());
      const { url } = await listen(
        express()
          .use(guard)
          .use((_req, res) => res.send('secret'))
          .use(catcher().onError),
      );
      expect((await fetch(url)).status).toBe(500);
    });

    it("takes next('route') for no failure", async () => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(app, fromHeaders);
      const { url } = await listen(
        express()
          .get(
            '/',
            scopes.handle(({ tx }, _req, _res, next) => tx && next('route')),
          )
          .get('/', (_req, res) => res.send('second')),
      );
      expect(await text(url)).toBe('second');
      await scopes.drain();
      expect(outcomes()).toEqual([{ failed: false }]);
    });

    it.each([
      [499, false],
      [500, true],
      [503, true],
    ])('on status %i, failed is %s', async (status, failed) => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(app, fromHeaders);
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => res.status(status).send(tx.user))),
      );
      await text(url);
      await scopes.drain();
      expect(outcomes()).toEqual([{ failed }]);
    });

    it('disposes what was built before an async service failed', async () => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(
        register(app, { cart: asFunction(async () => raise(), { lifetime: 'scoped' }) }),
        fromHeaders,
      );
      const { errors, onError } = catcher();
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx, cart }, _req, res) => res.json([tx, cart])),
          onError,
        ),
      );
      expect((await fetch(url)).status).toBe(500);
      await scopes.drain();
      expect(errors).toMatchObject([{ code: 'BUILD', cause: broken }]);
      expect(outcomes()).toEqual([{ failed: true, error: errors[0] }]);
    });

    it('passes on what a provider throws as it was thrown, status and all', async () => {
      const scopes = requestScopes(shop().app, {
        user: () => {
          throw Object.assign(new Error('Who are you?'), { status: 401 });
        },
        signal,
      });
      const { url } = await listen(express().use(scopes.handle(({ tx }, _req, res) => res.json(tx))));
      expect((await fetch(url)).status).toBe(401);
    });

    it('reports a required input for which the request has no value', async () => {
      const scopes = requestScopes(shop().app, { user: () => undefined as never, signal });
      const { errors, onError } = catcher();
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }, _req, res) => res.json(tx)),
          onError,
        ),
      );
      await text(url);
      expect(errors).toMatchObject([problem('INPUT', '"user"')]);
    });

    it('keeps the scope open for the error handler', async () => {
      const scopes = requestScopes(shop().app, fromHeaders);
      const onError: ErrorRequestHandler = async (_error, req, res, _next) => {
        await turn();
        res.json(resolve(scopes.of(req), 'tx').isOpen);
      };
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }) => tx && raise()),
          onError,
        ),
      );
      expect(await text(url)).toBe('true');
    });

    it('disposes without a grace period when a handler throws after the headers', async () => {
      const { app, outcomes } = shop();
      const scopes = requestScopes(app, fromHeaders, NO_GRACE);
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => raise(void res.write(tx.user)))),
      );
      await expect(text(url)).rejects.toThrow();
      await scopes.drain();
      expect(outcomes()).toEqual([{ failed: true, error: broken }]);
    });

    describe('that come after the response', () => {
      const leaky = createContainer({
        file: asFunction(() => 'file', { lifetime: 'scoped', dispose: raise }),
      });

      async function request(options: { onError?: (error: unknown, req: Request) => unknown }) {
        const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
        onTestFinished(() => printed.mockRestore());
        const scopes = requestScopes(leaky, {}, options);
        const { url } = await listen(express().use(scopes.handle(({ file }, _req, res) => res.send(file))));
        expect(await text(`${url}/report`)).toBe('file');
        await scopes.drain();
        return printed.mock.calls;
      }

      it('go to onError with their request, and drain waits for it', async () => {
        const reported: unknown[] = [];
        const printed = await request({
          onError: (error, req) => turn().then(() => reported.push(error, req.url)),
        });
        expect(reported).toMatchObject([{ errors: [broken] }, '/report']);
        expect(printed).toEqual([]);
      });

      it('go to the console by default', async () => {
        expect(await request({})).toMatchObject([[{ errors: [broken] }]]);
      });

      it('go to the console if onError itself fails', async () => {
        const worse = new Error('worse');
        expect(await request({ onError: () => Promise.reject(worse) })).toMatchObject([
          [{ errors: [{ errors: [broken] }, worse] }],
        ]);
      });
    });
  });

  describe('tenants', () => {
    function tenants() {
      const closed: string[] = [];
      const app = register(shop().app, {
        tenant: asInput<string, 'tenant'>({ scope: 'tenant' }),
        pool: asFunction(({ tenant }: { tenant: string }) => ({ tenant, uses: 0 }), {
          lifetime: 'scoped',
          scope: 'tenant',
          dispose: ({ tenant }) => void closed.push(tenant),
        }),
      });
      const open = (tenant: string) => createScope(app, { tenant }, { name: 'tenant' });
      return { closed, byName: { acme: open('acme'), zeta: open('zeta') } };
    }

    it("nests a request under its tenant's scope, which it picks at first use and never disposes", async () => {
      const { byName, closed } = tenants();
      const scopes = requestScopes((req) => byName[req.params.tenant as 'acme'], fromHeaders);
      const { url } = await listen(
        express()
          .use(scopes.middleware)
          .get(
            '/:tenant',
            scopes.handle(({ pool, tx }, _req, res) => res.send(`${pool.tenant} ${++pool.uses} ${tx.user}`)),
          ),
      );
      const answers = [
        await text(`${url}/acme`, 'ada'),
        await text(`${url}/zeta`, 'bob'),
        await text(`${url}/acme`, 'cy'),
      ];
      expect(answers).toEqual(['acme 1 ada', 'zeta 1 bob', 'acme 2 cy']);
      await scopes.drain();
      expect(closed).toEqual([]);
    });

    it('answers an unknown or disposed tenant with an error, and leaves nothing open', async () => {
      const { byName } = tenants();
      await dispose(byName.zeta);
      const scopes = requestScopes((req) => byName[req.path.slice(1) as 'acme'], fromHeaders);
      const { errors, onError } = catcher();
      const { url } = await listen(
        express().use(
          scopes.handle(({ tx }, _req, res) => res.json(tx)),
          onError,
        ),
      );
      await text(`${url}/nobody`);
      await text(`${url}/zeta`);
      expect(errors).toMatchObject([problem('DEFINITION', 'not undefined'), problem('DISPOSED', 'disposed')]);
      await scopes.drain();
    });
  });

  describe('around', () => {
    const currentUser = () => turn().then(() => resolve(currentScope(), 'user'));

    it('makes currentScope work in handlers, and in plain ones after the middleware', async () => {
      const scopes = requestScopes(shop().app, fromHeaders, { around: runInScope });
      const { url } = await listen(
        express()
          .get(
            '/handle',
            scopes.handle(async (_services, _req, res) => res.send(await currentUser())),
          )
          .get('/plain', scopes.middleware, async (_req, res) => res.send(await currentUser())),
      );
      const answers = [
        text(`${url}/handle`, 'ada'),
        text(`${url}/plain`, 'bob'),
        text(`${url}/handle`, 'cy'),
        text(`${url}/plain`, 'di'),
      ];
      expect(await Promise.all(answers)).toEqual(['ada', 'bob', 'cy', 'di']);
    });

    it.each([
      ['is async', <Result>(_scope: unknown, run: () => Result) => turn().then(run)],
      ['forgets to return', (_scope: unknown, run: () => unknown) => void run() as never],
    ])('holds the scope for the handler if it %s', async (_how, around) => {
      const { app, txs } = shop();
      const scopes = requestScopes(app, fromHeaders, { around });
      const work = gate();
      const { url } = await listen(
        express().use(scopes.handle(({ tx }, _req, res) => res.send(tx.user) && work)),
      );
      await text(url);
      await turn();
      expect(txs[0]?.isOpen).toBe(true);
      work.open();
      await scopes.drain();
      expect(txs[0]?.isOpen).toBe(false);
    });
  });
});
