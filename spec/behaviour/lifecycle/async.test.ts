import { getEventListeners } from 'node:events';
import { runInNewContext } from 'node:vm';
import {
  asAlias,
  asFunction,
  asValue,
  createContainer,
  createScope,
  dispose,
  lazy,
  resolve,
  resolveAsync,
  start,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

describe.each(['singleton', 'scoped'])('an async %s service', (lifetime) => {
  const scopeWith = (connect) =>
    createScope(
      createContainer({
        db: asFunction(connect, { lifetime, args: [] }),
        repo: asFunction(({ db }) => ({ db }), { lifetime }),
      }),
    );

  it('shares one attempt among 100 callers, and tries again after a failure', async () => {
    const cause = new Error('down');
    const connect = vi.fn().mockRejectedValueOnce(cause).mockResolvedValue('db');
    const scope = scopeWith(connect);
    const hundred = (settle) =>
      Promise.all(Array.from({ length: 100 }, (_, i) => settle(resolveAsync(scope, i % 2 ? 'db' : 'repo'))));

    const errors = await hundred(rejection);
    expect(errors.map(({ code, path, cause }) => [code, path.join(), cause])).toEqual(
      errors.map((_, i) => ['BUILD', i % 2 ? 'db' : 'repo,db', cause]),
    );
    expect(connect).toHaveBeenCalledOnce();
    expect(new Set(await hundred((each) => each))).toEqual(new Set([{ db: 'db' }, 'db']));
    expect(connect).toHaveBeenCalledTimes(2);
  });

  it('is ASYNC for resolve until it is ready, and the attempt is not lost', async () => {
    const connect = vi.fn(async () => 'db');
    const scope = scopeWith(connect);
    for (const _ of 'ab') {
      expect(thrown(() => resolve(scope, 'repo'))).toMatchObject({
        code: 'ASYNC',
        message: `"db" is async and not ready.\n  path: repo → db\n  ${lifetime === 'scoped' ? 'Use' : 'Await start(container) first, or use'} resolveAsync.`,
      });
    }
    expect(await resolveAsync(scope, 'repo')).toBe(resolve(scope, 'repo'));
    expect(connect).toHaveBeenCalledOnce();
  });

  it('leaves no unhandled rejection after ASYNC', async () => {
    const unhandled = vi.fn();
    process.on('unhandledRejection', unhandled);
    expect(
      thrown(() =>
        resolve(
          scopeWith(() => Promise.reject(new Error('down'))),
          'repo',
        ),
      ).code,
    ).toBe('ASYNC');
    await settled();
    process.off('unhandledRejection', unhandled);
    expect(unhandled).not.toHaveBeenCalled();
  });
});

describe('resolveAsync', () => {
  it.each(['singleton', 'scoped', 'transient'])('begins %s siblings in parallel', async (lifetime) => {
    const [a, b] = [gate(), gate()];
    const app = createContainer({
      a: asFunction(
        () => {
          b.open('b');
          return a.promise;
        },
        { lifetime },
      ),
      b: asFunction(
        () => {
          a.open('a');
          return b.promise;
        },
        { lifetime },
      ),
      c: asFunction(() => 'c', { lifetime }),
      all: asFunction(({ a, c, b }) => a + b + c, { lifetime }),
    });
    expect(await resolveAsync(createScope(app), 'all')).toBe('abc');
  });

  it('awaits a promise from another realm', async () => {
    const app = createContainer({
      a: asFunction(() => runInNewContext('Promise.resolve(1)')),
      b: asFunction(({ a }) => [a]),
    });
    expect(await resolveAsync(app, 'b')).toEqual([1]);
  });

  it('names the service that ASYNC is about, not one that is ready', async () => {
    const app = createContainer({
      ready: asFunction(async () => 1),
      slow: asFunction(() => ({}), { init: async () => {} }),
      top: asFunction(({ ready, slow }) => [ready, slow]),
    });
    await resolveAsync(app, 'ready');
    expect(thrown(() => resolve(app, 'top')).path).toEqual(['top', 'slow']);
  });

  it('gives the instance, not what its async init gives', async () => {
    const app = createContainer({
      it: asFunction(() => ['it'], { init: async () => 'other' }),
      top: asFunction(({ it }) => [it]),
    });
    expect(await resolveAsync(app, 'top')).toEqual([['it']]);
  });

  it('builds a service that a lazy began once its async dependency is ready', async () => {
    const app = createContainer({
      maker: asFunction((get) => get, { args: [lazy('#repo')] }),
      repo: asFunction(({ db }) => [db]),
      db: asFunction(async () => 'db'),
    });
    expect(thrown(resolve(app, 'maker')).code).toBe('ASYNC');
    expect(await resolveAsync(app, 'repo')).toEqual(['db']);
  });
});

describe('a constructor that throws', () => {
  it.each(['singleton', 'scoped', 'transient'])(
    'is BUILD with its cause, and a %s failure is not cached',
    (lifetime) => {
      const cause = new Error('down');
      const connect = vi
        .fn(() => 'db')
        .mockImplementationOnce(() => {
          throw cause;
        });
      const app = createContainer({
        fine: asFunction(() => 1, { lifetime }),
        db: asFunction(connect, { lifetime, args: [] }),
        repo: asFunction(({ fine, db }) => [fine, db], { lifetime }),
      });
      const scope = createScope(app);
      expect(thrown(() => resolve(scope, 'repo'))).toMatchObject({
        code: 'BUILD',
        cause,
        message: 'Building "db" failed: down\n  path: repo → db',
      });
      expect(resolve(scope, 'repo')).toEqual([1, 'db']);
    },
  );

  it('may throw anything', () => {
    const error = thrown(() =>
      resolve(
        createContainer({
          it: asFunction(() => {
            throw undefined;
          }),
          top: asAlias('#it'),
        }),
        'top',
      ),
    );
    expect([error.message.split('\n')[0], 'cause' in error]).toEqual(['Building "it" failed.', true]);
  });

  it('is CYCLE if it resolves itself', () => {
    const scope = createScope(
      createContainer({ it: asFunction(() => resolve(scope, 'it'), { lifetime: 'scoped' }) }),
    );
    expect(thrown(() => resolve(scope, 'it'))).toMatchObject({ code: 'CYCLE', path: ['it', 'it'] });
  });

  it('is CYCLE if it resolves itself after an attempt that was rejected', async () => {
    const make = vi.fn(() => resolve(app, 'it')).mockRejectedValueOnce(new Error('down'));
    const app = createContainer({ it: asFunction(make) });
    await rejection(resolveAsync(app, 'it'));
    expect(thrown(() => resolve(app, 'it')).code).toBe('CYCLE');
  });

  it.each(['singleton', 'scoped'])('leaves the attempt of another %s service shared', async (lifetime) => {
    const connect = vi.fn(async () => 'db');
    const scope = createScope(
      createContainer({
        db: asFunction(connect, { lifetime, args: [] }),
        bad: asFunction(() => JSON.parse('{'), { lifetime }),
      }),
    );
    const first = resolveAsync(scope, 'db');
    thrown(() => resolve(scope, 'bad'));
    await Promise.all([first, resolveAsync(scope, 'db')]);
    expect(connect).toHaveBeenCalledOnce();
  });
});

describe('start', () => {
  it('builds every eager singleton and nothing else, and resolves to its container', async () => {
    const { open, opened } = ledger();
    const service = (name, options?) => asFunction(async () => open(name), options);
    const app = createContainer({
      eager: service('eager', { args: ['#needed'] }),
      needed: service('needed', { eager: false }),
      unused: service('unused', { eager: false }),
      alias: asAlias('#unused'),
      scoped: service('scoped', { lifetime: 'scoped', args: [service('inside')] }),
      transient: service('transient', { lifetime: 'transient' }),
    });
    expect(await start(app)).toBe(app);
    await start(app);
    expect(opened.sort()).toEqual(['eager', 'inside', 'needed']);
  });

  it('builds independent singletons in parallel', async () => {
    const [a, b] = [gate(), gate()];
    const app = createContainer({
      a: asFunction(() => b.open(2) ?? a.promise),
      b: asFunction(() => a.open(1) ?? b.promise),
    });
    await start(app);
    expect([resolve(app, 'a'), resolve(app, 'b')]).toEqual([1, 2]);
  });

  it('disposes what it built when it fails, keeps what was there, and can be called again', async () => {
    const { open, opened, closed } = ledger();
    const slow = gate();
    const cause = new Error('down');
    const outcomes = [];
    const app = createContainer({
      earlier: asFunction(() => open('earlier')),
      db: asFunction(() => open('db')),
      repo: asFunction(({ db }) => open('repo', { db })),
      slow: asFunction(() => slow.promise.then(() => open('slow'))),
      server: asFunction(({ slow }) => open('server', { slow })),
      told: asFunction(() => 1, { dispose: (_, outcome) => outcomes.push(outcome) }),
      flaky: asFunction(vi.fn().mockRejectedValueOnce(cause)),
    });
    const earlier = resolve(app, 'earlier');
    const failures = [start(app), start(app)].map(rejection);
    await settled();
    slow.open();
    const [error, joined] = await Promise.all(failures);
    expect(error).toMatchObject({ code: 'BUILD', path: ['flaky'], cause });
    expect([joined, outcomes]).toEqual([error, [{ failed: true, error }]]);
    expect(closed).toEqual(['slow', 'repo', 'db']);
    expect(opened).not.toContain('server');

    await start(app);
    expect(resolve(app, 'earlier')).toBe(earlier);
    await dispose(app);
    expect(closed.sort()).toEqual(opened.sort());
    expect(opened.filter((name) => name === 'db')).toHaveLength(2);
  });

  it('lets only its own disposers reach a singleton that it is taking back', async () => {
    const seen = [];
    const app = createContainer({
      earlier: asFunction((get) => get, { args: [lazy('#log')] }),
      log: asFunction(() => 'log'),
      job: asFunction((get) => ({ get }), {
        args: [lazy('#log')],
        dispose: ({ get }) =>
          seen.push(get(), thrown(resolve(app, 'earlier')).code, thrown(() => resolve(app, 'log')).message),
      }),
      bad: asFunction(() => Promise.reject(new Error('down'))),
    });
    resolve(app, 'earlier');
    await rejection(start(app));
    expect(seen).toEqual([
      'log',
      'DISPOSED',
      '"log" is not available, because start failed and is still cleaning up.',
    ]);
    expect(resolve(app, 'log')).toBe('log');
  });

  it('owns again an object that a retried factory returns again', async () => {
    const { open, closed } = ledger();
    const pool = open('pool');
    const app = createContainer({
      pool: asFunction(() => pool),
      flaky: asFunction(vi.fn().mockRejectedValueOnce(new Error('down'))),
    });
    await rejection(start(app));
    await dispose(await start(app));
    expect(closed).toEqual(['pool', 'pool']);
  });

  it('never leaves a request with a singleton that a failed start took back', async () => {
    const wait = gate();
    const app = createContainer({
      db: asFunction(() => ({})),
      repo: asFunction(({ db }) => db, { lifetime: 'scoped' }),
      flaky: asFunction(vi.fn().mockReturnValueOnce(wait.promise)),
    });
    const failure = rejection(start(app));
    const first = resolve(createScope(app), 'repo');
    wait.fail(new Error('down'));
    await failure;
    await start(app);
    expect(resolve(createScope(app), 'repo')).not.toBe(first);
  });

  it('keeps the cause of its failure when the clean-up fails too', async () => {
    const stuck = new Error('stuck');
    const app = createContainer({
      db: asFunction(() => 1, { dispose: () => Promise.reject(stuck) }),
      bad: asFunction(() => {
        throw new Error('down');
      }),
    });
    expect(await rejection(start(app))).toMatchObject({ code: 'BUILD', suppressed: { errors: [stuck] } });
  });

  it('builds nothing once its signal has fired, or its container is disposed', async () => {
    const make = vi.fn();
    const app = createContainer({ it: asFunction(make) });
    expect(await rejection(start(app, { signal: AbortSignal.abort('why') }))).toBe('why');
    await dispose(app);
    expect((await rejection(start(app))).code).toBe('DISPOSED');
    expect(make).not.toHaveBeenCalled();
  });

  it('rejects at an abort without waiting for a build, and disposes what that build needs after it', async () => {
    const { open, opened, closed } = ledger();
    const slow = gate();
    const app = createContainer({
      free: asFunction(() => open('free')),
      config: asFunction(() => open('config')),
      db: asFunction(({ config }) => slow.promise.then(() => open('db', { config }))),
      live: asFunction((services) => open('live', services)),
    });
    const controller = new AbortController();
    const failure = rejection(start(app, { signal: controller.signal }));
    controller.abort('why');
    expect([await failure, [...closed]]).toEqual(['why', ['free']]);

    const again = start(app, { signal: new AbortController().signal });
    await settled();
    expect(opened).toEqual(['free', 'config']);
    slow.open();
    await again;
    expect(closed).toEqual(['free', 'db', 'config']);
    expect(opened.filter((name) => name === 'live')).toHaveLength(1);
  });

  it('keeps what a build in flight has a lazy for, and refuses it what is being disposed', async () => {
    const { open, closed } = ledger();
    const [slow, closing] = [gate(), gate()];
    const seen = [];
    const app = createContainer({
      log: asFunction(() => open('log')),
      pool: asFunction(() => ({}), { dispose: () => slow.open() ?? closing.promise }),
      job: asFunction((get) => slow.promise.then(() => seen.push(get().name, [...closed])), {
        args: [lazy('#log')],
      }),
      live: asFunction((services) => slow.promise.then(() => seen.push(thrown(() => services.pool).code))),
    });
    const live = resolveAsync(app, 'live');
    const controller = new AbortController();
    const failure = rejection(start(app, { signal: controller.signal }));
    controller.abort('why');
    await live;
    closing.open();
    await failure;
    expect(seen).toEqual(['DISPOSED', 'log', []]);
  });

  it('is DISPOSED if its container is disposed meanwhile, with everything closed once', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      db: asFunction(async () => open('db')),
      value: asValue(open('value'), { dispose: Symbol.dispose }),
    });
    const failure = rejection(start(app));
    await dispose(app);
    expect([(await failure).code, closed]).toEqual(['DISPOSED', ['db', 'value']]);
  });

  it('lets a request in flight finish while it cleans up', async () => {
    const [stuck, slow] = [gate(), gate()];
    const app = createContainer({
      stuck: asFunction(() => stuck.promise),
      bad: asFunction(() => Promise.reject(new Error('down'))),
      user: asFunction(() => slow.promise, { lifetime: 'scoped' }),
      orders: asFunction(({ user }) => [user], { lifetime: 'scoped' }),
    });
    const orders = resolveAsync(createScope(app), 'orders');
    const failure = rejection(start(app));
    await settled();
    slow.open('ada');
    expect(await orders).toEqual(['ada']);
    stuck.open();
    expect((await failure).path).toEqual(['bad']);
  });

  it('does not take over what was there before it failed', async () => {
    const { open, closed } = ledger();
    const pool = open('pool');
    const app = createContainer({
      earlier: asFunction(() => pool, { lifetime: 'transient' }),
      holder: asFunction(({ earlier }) => [earlier]),
      again: asFunction(() => pool, { eager: false }),
      bad: asFunction(() => Promise.reject(new Error('down'))),
    });
    resolve(app, 'holder');
    await rejection(start(app));
    resolve(app, 'again');
    await dispose(app);
    expect(closed).toEqual(['pool']);
  });

  it('keeps for a build in flight what that needs, and takes both back when it ends', async () => {
    const slow = gate();
    const [config, db] = [vi.fn(() => ({})), vi.fn(() => slow.promise)];
    const app = createContainer({ config: asFunction(config), db: asFunction(db, { args: ['#config'] }) });
    const controller = new AbortController();
    const failure = rejection(start(app, { signal: controller.signal }));
    controller.abort();
    await failure;
    expect(resolve(app, 'config')).toBe(db.mock.calls[0][0]);
    slow.open();
    await start(app);
    expect([config.mock.calls.length, db.mock.calls.length]).toEqual([2, 2]);
  });

  it('closes what an aborted build opens, even if that build then fails', async () => {
    const { open, closed } = ledger();
    const slow = gate();
    const app = createContainer({
      db: asFunction(() => slow.promise.then(() => open('db')), {
        init: () => Promise.reject(new Error('down')),
      }),
    });
    const controller = new AbortController();
    const failure = rejection(start(app, { signal: controller.signal }));
    controller.abort();
    await failure;
    slow.open();
    await settled();
    expect(closed).toEqual(['db']);
  });

  it('shares one attempt between calls that overlap', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      db: asFunction(() => open('db')),
      bad: asFunction(() => Promise.reject(new Error('down'))),
    });
    const [first, second] = await Promise.all([start(app), start(app)].map(rejection));
    expect([first === second, closed]).toEqual([true, ['db']]);
  });

  it('leaves no listener on its signal', async () => {
    const { signal } = new AbortController();
    await start(createContainer({ db: asFunction(async () => 'db') }), { signal });
    await settled();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it("checks a scoped service's need on a singleton behind an alias, and builds no lazy one for that", async () => {
    const lazily = vi.fn();
    const app = (target) =>
      createContainer({
        db: asFunction(() => 1),
        unused: asFunction(lazily, { eager: false }),
        alias: asAlias(target),
        repo: asFunction(({ alias }) => alias, { lifetime: 'scoped', need: { alias: v.string() } }),
      });
    expect(await rejection(start(app('#db')))).toMatchObject({ code: 'NEED', path: ['repo', 'alias'] });
    await start(app('#unused'));
    expect(lazily).not.toHaveBeenCalled();
  });
});
