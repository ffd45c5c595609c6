import {
  asAlias,
  asChoice,
  asClass,
  asFactory,
  asFunction,
  asInput,
  asList,
  asRegistry,
  asService,
  asValue,
  createContainer,
  createScope,
  dispose,
  invoke,
  lazy,
  ref,
  resolve,
  resolveAsync,
  start,
  withScope,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

const scoped = { lifetime: 'scoped' };
const transient = { lifetime: 'transient' };

function workshop() {
  const book = ledger();
  const resource = (name, args = [], options = {}) =>
    asFunction((...held) => book.open(name, { held }), { args, ...options });
  return { ...book, resource };
}

describe('disposal', () => {
  it('disposes a repository before the pool it uses, awaiting each', async () => {
    const log = [];
    const slow = (name) => ({
      async [Symbol.asyncDispose]() {
        log.push(`${name} begins`);
        await settled();
        log.push(`${name} ends`);
      },
      [Symbol.dispose]: () => log.push('sync'),
    });
    const app = createContainer({
      repo: asFunction(({ pool }) => pool && slow('repo'), scoped),
      pool: asFunction(() => slow('pool'), scoped),
    });
    const scope = createScope(app);
    resolve(scope, 'repo');
    await scope[Symbol.asyncDispose]();
    expect(log).toEqual(['repo begins', 'repo ends', 'pool begins', 'pool ends']);
  });

  it('takes a function, a method name or false in place of the symbols', async () => {
    const { open, closed } = ledger();
    const [release, close] = [vi.fn(), vi.fn()];
    const app = createContainer({
      timer: asFunction(() => 0, { dispose: release, ...scoped }),
      file: asFunction(() => open('file', { close }), { dispose: 'close', ...scoped }),
      none: asFunction(() => null, { dispose: 'close', ...scoped }),
      unset: asFunction(() => undefined, { dispose: 'close', ...scoped }),
      kept: asFunction(() => open('kept'), { dispose: false, ...scoped }),
    });
    await withScope(app, {}, (scope) =>
      invoke(scope, ({ timer, file, none, unset, kept }) => [timer, file, none, unset, kept]),
    );
    expect([release.mock.calls, close.mock.calls, closed]).toEqual([[[0, { failed: false }]], [[]], []]);
    expect(close.mock.contexts[0].name).toBe('file');
  });

  it('goes on past failures, then rejects with all of them, the same way every time', async () => {
    const { resource, closed } = workshop();
    const [first, second] = [new Error('first'), new Error('second')];
    const app = createContainer({
      a: resource('a'),
      b: resource('b', [], { dispose: () => Promise.reject(second) }),
      c: resource('c', [], { dispose: 'clos' }),
      d: resource('d', [], {
        dispose: () => {
          throw first;
        },
      }),
    });
    const disposal = dispose(await start(app));
    expect(dispose(app)).toBe(disposal);
    const error = await rejection(disposal);
    expect(error).toBeInstanceOf(AggregateError);
    expect(error).toMatchObject({
      message: 'Disposing "d", "c", "b" failed.',
      errors: [first, { message: '"c" has no method "clos".' }, second],
    });
    expect(closed).toEqual(['a']);
  });

  it('waits for builds in flight', async () => {
    const { open, resource, closed } = workshop();
    const slow = gate();
    const scope = createScope(
      createContainer({
        db: asFunction(() => slow.promise.then(() => open('db')), scoped),
        repo: resource('repo', ['#db'], scoped),
      }),
    );
    const repo = resolveAsync(scope, 'repo');
    const disposal = dispose(scope);
    await settled();
    slow.open();
    await disposal;
    expect([closed, (await repo).name]).toEqual([['repo', 'db'], 'repo']);
  });

  it('makes resolve DISPOSED at once, below the container too', async () => {
    const { resource } = workshop();
    const app = createContainer({ db: resource('db'), holder: resource('holder', [lazy('#db')], scoped) });
    const [open, closed] = [createScope(app), createScope(app)];
    const getters = [open, closed].map((scope) => resolve(scope, 'holder').held[0]);
    dispose(closed);
    expect(thrown(() => resolve(closed, 'holder'))).toMatchObject({
      code: 'DISPOSED',
      message: 'The scope has been disposed.',
    });
    await dispose(closed);
    expect([thrown(getters[1]).code, getters[0]().name]).toEqual(['DISPOSED', 'db']);
    await dispose(app);
    for (const run of [
      () => resolve(app, 'db'),
      () => resolve(open, 'db'),
      () => createScope(app),
      getters[0],
    ]) {
      expect(thrown(run).message).toBe('The container has been disposed.');
    }
  });

  it('builds no singleton for a request in flight after the container has gone', async () => {
    const { resource, opened } = workshop();
    const slow = gate();
    const app = createContainer({
      kind: asFunction(() => slow.promise, scoped),
      store: asChoice('#kind', { a: resource('a') }),
    });
    const failure = rejection(resolveAsync(createScope(app), 'store'));
    await dispose(app);
    slow.open('a');
    expect([(await failure).code, opened]).toEqual(['DISPOSED', []]);
  });

  it('closes what a constructor opened although init failed', async () => {
    const { resource, closed } = workshop();
    const app = createContainer({
      db: resource('db', [], { init: () => Promise.reject(new Error('down')) }),
    });
    expect((await rejection(resolveAsync(app, 'db'))).code).toBe('BUILD');
    await dispose(app);
    expect(closed).toEqual(['db']);
  });

  it('lets a disposer resolve what it has a lazy for, and disposes that too', async () => {
    const { resource, closed } = workshop();
    const app = createContainer({
      log: resource('log', [], { eager: false }),
      job: resource('job', [lazy('#log')], { dispose: ({ held }) => held[0]() }),
    });
    await dispose(await start(app));
    expect(closed).toEqual(['log']);
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7])(
    'leaves nothing open that a lazy builds %i ticks into it',
    async (ticks) => {
      const { resource, opened, closed } = workshop();
      const app = createContainer({ log: resource('log'), job: resource('job', [lazy('#log')]) });
      const [get] = resolve(app, 'job').held;
      const disposal = dispose(app);
      for (let i = 0; i < ticks; i++) await null;
      const outcome = await (async () => get().name)().catch(({ code }) => code);
      await disposal;
      expect(['log', 'DISPOSED']).toContain(outcome);
      expect(closed).toEqual(opened);
    },
  );

  it('closes what was being built when a constructor disposed its own scope', async () => {
    const { open, closed } = ledger();
    let disposal: Promise<void>;
    const scope = createScope(
      createContainer({
        it: asFunction(() => {
          disposal = dispose(scope);
          return open('it');
        }, scoped),
      }),
    );
    resolve(scope, 'it');
    await disposal;
    await settled();
    expect(closed).toEqual(['it']);
  });

  it('closes a class that destructures, by its symbol or as it is told', async () => {
    const closed = [];
    class File {
      constructor({ name }) {
        this.name = name;
      }
      close() {
        closed.push(`${this.name} by method`);
      }
    }
    class Socket extends File {
      [Symbol.dispose]() {
        closed.push(`${this.name} by symbol`);
      }
    }
    const app = createContainer({
      name: asValue('it'),
      file: asClass(File, { dispose: 'close' }),
      socket: asClass(Socket),
    });
    await dispose(await start(app));
    expect(closed).toEqual(['it by symbol', 'it by method']);
  });

  it('gives DISPOSED no path, and logs nothing', async () => {
    const logged = vi.spyOn(console, 'error');
    const { resource } = workshop();
    const app = createContainer({
      fine: resource('fine', [lazy('#stuck')]),
      stuck: resource('stuck', [], { dispose: 'gone' }),
    });
    const error = await rejection(dispose(await start(app)));
    expect([error.errors[0].path, thrown(() => resolve(app, 'fine')).path]).toEqual([[], []]);
    expect(logged).not.toHaveBeenCalled();
    logged.mockRestore();
  });
});

describe('a dependency that is resolved late', () => {
  it('is still disposed after its consumer, when read from the live object after an await', async () => {
    const { open, resource, closed } = workshop();
    const app = createContainer({
      pool: resource('pool'),
      repo: asFunction(async (services) => {
        await null;
        return open('repo', { pool: services.pool });
      }),
    });
    await resolveAsync(app, 'repo');
    await dispose(app);
    expect(closed).toEqual(['repo', 'pool']);
  });

  it("outlives its consumer's dependants, even if the consumer has nothing to dispose", async () => {
    const { resource, closed } = workshop();
    const app = createContainer({
      top: resource('top', ['#middle'], scoped),
      middle: asFunction((services) => ({ services }), scoped),
      late: resource('late', ['#base'], scoped),
      base: resource('base', [], scoped),
    });
    await withScope(app, {}, (scope) => resolve(scope, 'top').held[0].services.late);
    expect(closed).toEqual(['top', 'late', 'base']);
  });

  it('is still open for a disposer that calls its lazy for the first time', async () => {
    const { resource, closed } = workshop();
    const app = createContainer({
      job: resource('job', [lazy('#log')], {
        dispose: ({ held }) => closed.push(`job, with ${held[0]().name}`),
      }),
      log: resource('log'),
    });
    await dispose(await start(app));
    expect(closed).toEqual(['job, with log', 'log']);
  });

  it('is DISPOSED for a first read that would lean on something disposed, but not for a repeated one', async () => {
    const { resource } = workshop();
    const seen = [];
    const close = ({ services }) =>
      seen.push(services.parent.name, thrown(() => services.repo).code, thrown(() => services.pool).code);
    const app = createContainer({
      parent: resource('parent', ['#child']),
      child: asFunction((services) => ({ services }), { dispose: close }),
      pool: resource('pool', ['#child']),
      repo: resource('repo', ['#pool']),
    });
    expect(resolve(app, 'pool').held[0].services.parent.name).toBe('parent');
    await dispose(app);
    expect(seen).toEqual(['parent', 'DISPOSED', 'DISPOSED']);
  });

  it('follows the order of building inside a cycle', async () => {
    const { resource, closed } = workshop();
    const app = createContainer({
      parent: resource('parent', ['#child']),
      child: resource('child', [lazy('#parent'), lazy('#log')]),
      log: resource('log'),
    });
    for (const get of resolve(app, 'parent').held[0].held) get();
    await dispose(app);
    expect(closed).toEqual(['parent', 'child', 'log']);
  });
});

describe('ownership', () => {
  it('leaves values and inputs to the caller, unless they ask', async () => {
    const { open, closed } = ledger();
    const asking = { dispose: Symbol.dispose };
    const [unused, given] = [open('unused'), open('given')];
    const app = createContainer({
      value: asValue(open('value')),
      unused: asValue(unused, asking),
      again: asValue(unused, asking),
      input: asInput(),
      given: asInput(asking),
      absent: asInput({ optional: true, dispose: () => closed.push('absent') }),
      own: asFunction(({ value, input }) => open('own', { value, input }), scoped),
    });
    await withScope(app, { input: open('input'), given }, async (scope) => {
      resolve(scope, 'own');
      await withScope(scope, {}, (inner) => resolve(inner, 'given'));
    });
    expect(closed).toEqual(['own', 'given']);
    await dispose(app);
    expect(closed).toEqual(['own', 'given', 'unused']);
  });

  class Returning {
    constructor({ pool }) {
      // biome-ignore lint/correctness/noConstructorReturn: this is the case under test
      return pool;
    }
  }

  it.each([
    asFunction(({ pool }) => pool, scoped),
    asFunction(async ({ pool }) => pool, transient),
    asFunction(({ pool }) => pool, { ...scoped, dispose: Symbol.dispose }),
    asFunction((services) => services.pool, scoped),
    asFunction((get) => get(), { ...scoped, args: [lazy('#pool')] }),
    asFunction(({ registry }) => registry.get('pool'), scoped),
    asFunction(({ list }) => list[0], scoped),
    asFunction((inner) => inner, { ...scoped, args: ['#settings.inner'] }),
    asFunction((given) => given.all[0], { ...scoped, args: [{ all: [ref('settings.inner')] }] }),
    asFunction((services) => services.value, scoped),
    asFunction((services) => services.input, scoped),
    asFunction((services) => services.kept, transient),
    asFunction(({ values }) => values.get('value'), scoped),
    asClass(Returning, scoped),
    asAlias('#pool'),
    asFunction(({ settings }) => settings.inner, scoped),
    asService({
      object: { [Symbol.dispose]: () => Promise.reject(new Error('closed')) },
      singleton: true,
      ...scoped,
    }),
    asFunction(([first]) => first, {
      ...scoped,
      args: [
        asList([
          asFunction(
            () => ledger().open('lent', { [Symbol.asyncDispose]: () => Promise.reject(new Error('closed')) }),
            { ...transient, dispose: false },
          ),
        ]),
      ],
    }),
  ])('never lets a request close what a factory only handed on (%#)', async (handedOn) => {
    const { open, resource, closed } = workshop();
    const app = createContainer({
      handedOn,
      pool: resource('pool'),
      registry: asRegistry({ pool: '#pool' }),
      list: asList([open('item')]),
      settings: asValue({ inner: open('inner') }),
      value: asValue(open('value')),
      values: asRegistry({ value: '#value' }),
      input: asInput(),
      kept: resource('kept', [], { ...scoped, dispose: false }),
    });
    await withScope(app, { input: open('input') }, (scope) => resolveAsync(scope, 'handedOn'));
    expect(closed).toEqual([]);
  });

  it('disposes an instance once, however often it is handed on or returned', async () => {
    const { open, resource, closed } = workshop();
    const same = open('same');
    const app = createContainer({
      helper: resource('helper', [], transient),
      via: asFunction((services) => services.helper, transient),
      same: asFunction(() => same, transient),
      top: resource('top', ['#via', '#same', '#same']),
    });
    await withScope(app, {}, (scope) => ['via', 'same', 'same'].map((key) => resolve(scope, key)));
    expect(closed.splice(0)).toEqual(['same', 'helper']);
    await dispose(await start(app));
    expect(closed).toEqual(['top', 'same', 'helper']);
  });

  it('gives back a part of a service if it is told how', async () => {
    const release = vi.fn();
    const app = createContainer({
      pool: asValue({ connection: {} }),
      it: asFunction(({ pool }) => pool.connection, { ...scoped, dispose: release }),
    });
    await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(release).toHaveBeenCalledOnce();
  });

  it('does not read a large dependency again for every request', async () => {
    const { open, closed } = ledger();
    const ownKeys = vi.fn(Reflect.ownKeys);
    const cache = new Proxy({ ...Array.from({ length: 1001 }, () => 1) }, { ownKeys });
    const app = createContainer({
      cache: asValue(cache),
      it: asFunction(({ cache }) => open('it', { cache }), scoped),
    });
    for (const _ of 'ab') await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect([closed, ownKeys.mock.calls.length]).toEqual([['it', 'it'], 1]);
  });

  it('owns what a factory made, although the service that it was given keeps a list of it', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      made: asValue([]),
      it: asFunction(({ made }) => made[made.push(open('it')) - 1], scoped),
    });
    await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(closed).toEqual(['it']);
  });

  it('disposes each input that asks, and one object only once', async () => {
    const { open, closed } = ledger();
    const asking = asInput({ dispose: Symbol.dispose });
    const [first, second] = [open('first'), open('second')];
    await withScope(
      createContainer({ a: asking, b: asking, c: asking }),
      { a: first, b: second, c: first },
      () => {},
    );
    expect(closed.sort()).toEqual(['first', 'second']);
  });

  it('disposes a value that is defined twice as its first definition says', async () => {
    const [value, first, second] = [{}, vi.fn(), vi.fn()];
    await dispose(
      createContainer({ a: asValue(value, { dispose: first }), b: asValue(value, { dispose: second }) }),
    );
    expect([first.mock.calls.length, second.mock.calls.length]).toEqual([1, 0]);
  });

  it('leaves alone what a factory took from the explicit dependencies of its live object', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      it: asFunction((services) => services.settings.pool, {
        ...scoped,
        dependencies: { settings: { pool: open('pool') } },
      }),
    });
    await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(closed).toEqual([]);
  });

  it('leaves alone a part of a dependency in every request, up to 1,000 properties', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      pools: asValue({ ...Array.from({ length: 1000 }, () => open('pool')) }),
      it: asFunction(({ pools }) => pools[0], scoped),
    });
    for (const _ of 'ab') await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(closed).toEqual([]);
  });

  it('owns an instance that registers itself with a dependency', async () => {
    const closed = vi.fn();
    class Listener {
      [Symbol.dispose] = closed;
      constructor({ bus }) {
        bus.listener = this;
      }
    }
    const app = createContainer({ bus: asValue({}), it: asClass(Listener, scoped) });
    await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(closed).toHaveBeenCalledOnce();
  });

  it('leaves alone an object that is written into a registry, when a factory hands it on', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      pools: asRegistry({ main: open('main') }),
      it: asFunction(({ pools }) => pools.get('main'), scoped),
    });
    await withScope(app, {}, (scope) => resolve(scope, 'it'));
    expect(closed).toEqual([]);
  });
});

describe('a transient', () => {
  const setUp = (more) => {
    const shop = workshop();
    return {
      ...shop,
      app: createContainer({ helper: shop.resource('helper', [], transient), ...more(shop) }),
    };
  };

  it('is disposed with the scope or the singleton that it was built for', async () => {
    const { app, closed } = setUp(({ resource }) => ({
      shared: resource('shared', ['#helper']),
      own: resource('own', [lazy('#helper')], scoped),
      live: asFunction((s) => s.helper.name),
    }));
    await withScope(app, {}, (scope) => [
      resolve(scope, 'shared'),
      resolve(scope, 'live'),
      resolve(scope, 'helper'),
      resolve(scope, 'own').held[0](),
    ]);
    expect(closed.splice(0).sort()).toEqual(['helper', 'helper', 'own']);
    await dispose(app);
    expect(closed.sort()).toEqual(['helper', 'helper', 'shared']);
  });

  it("belongs to the caller when it comes from the root, a singleton's lazy or create", async () => {
    const { app, closed } = setUp(({ resource, open }) => ({
      top: resource('top', ['#helper'], transient),
      slow: asFunction(async () => open('slow'), transient),
      maker: asFunction((get) => get, { args: [lazy('#helper')] }),
      factory: asFactory({ object: open('product') }),
    }));
    const made = [
      resolve(app, 'top'),
      await resolveAsync(app, 'slow'),
      resolve(app, 'maker')(),
      resolve(app, 'factory').create(),
      invoke(app, (s) => s.helper),
    ];
    await dispose(app);
    expect([made.map(({ name }) => name), closed]).toEqual([
      ['top', 'slow', 'helper', 'product', 'helper'],
      [],
    ]);
  });

  it('is disposed if the caller never gets it', async () => {
    const stuck = new Error('stuck');
    const { app, closed } = setUp(({ open }) => ({
      slow: asFunction(async ({ helper }) => open('slow', { helper }), transient),
      throwing: asFunction(({ helper }) => helper.missing(), transient),
      rejecting: asFunction(async ({ sticky }) => sticky.missing(), transient),
      sticky: asFunction(() => ({}), { ...transient, dispose: () => Promise.reject(stuck) }),
    }));
    expect(thrown(() => resolve(app, 'throwing')).code).toBe('BUILD');
    await settled();
    expect(closed.splice(0)).toEqual(['helper']);
    expect((await rejection(resolveAsync(app, 'rejecting'))).code).toBe('BUILD');
    expect(thrown(() => resolve(app, 'slow')).code).toBe('ASYNC');
    expect([(await rejection(dispose(app))).errors, closed]).toEqual([[stuck], ['slow', 'helper']]);
  });

  it('is told of the failure that kept it from its caller, which a scope does not report', async () => {
    const outcomes = [];
    const { app } = setUp(({ resource }) => ({
      told: asFunction(() => 1, {
        ...transient,
        dispose: (_, outcome) => Promise.reject(outcomes.push(outcome)),
      }),
      throwing: asFunction(({ told }) => told.missing(), transient),
      own: resource('own', [], scoped),
    }));
    const error = thrown(() => resolve(app, 'throwing'));
    await settled();
    expect(outcomes).toEqual([{ failed: true, error }]);
    await withScope(app, {}, (scope) => resolve(scope, 'own'));
    expect((await rejection(dispose(app))).errors).toEqual([1]);
  });

  it("is disposed if it is async and a singleton's lazy could not hand it out", async () => {
    const { app, closed } = setUp(({ open }) => ({
      slow: asFunction(async () => open('slow'), transient),
      maker: asFunction((get) => get, { args: [lazy('#slow')] }),
    }));
    expect(thrown(resolve(app, 'maker')).code).toBe('ASYNC');
    await settled();
    expect(closed).toEqual(['slow']);
  });

  it('is disposed with a singleton that read it from the live object later', async () => {
    const { app, closed } = setUp(() => ({ holder: asFunction((services) => ({ services })) }));
    expect(resolve(app, 'holder').services.helper.name).toBe('helper');
    await dispose(app);
    expect(closed).toEqual(['helper']);
  });

  it('belongs to the caller when a transient from the root reads it after its construction', async () => {
    const { app, closed } = setUp(({ open }) => ({
      holder: asFunction((services) => ({ services }), transient),
      slow: asFunction(async () => open('slow'), transient),
    }));
    const { services } = resolve(app, 'holder');
    expect([services.helper.name, thrown(() => services.slow).code]).toEqual(['helper', 'ASYNC']);
    await dispose(app);
    expect(closed).toEqual(['slow']);
  });
});

describe('withScope', () => {
  const outcomes = [];
  const app = createContainer({
    failing: asInput({ optional: true }),
    transaction: asFunction(({ failing }) => ({ failing }), {
      ...scoped,
      dispose: ({ failing }, outcome) => (failing ? Promise.reject(failing) : outcomes.push(outcome)),
    }),
  });
  const run = (inputs, error?) =>
    withScope(app, inputs, async (scope) => {
      resolve(scope, 'transaction');
      await null;
      if (error) throw error;
      return 'result';
    });

  it('gives the result or the error, and tells disposers which it was', async () => {
    const error = new Error('no');
    expect([await run({}), await rejection(run({}, error))]).toEqual(['result', error]);
    expect(outcomes).toEqual([{ failed: false }, { failed: true, error }]);
  });

  it('loses neither error when disposal fails too', async () => {
    const [error, failing] = [new Error('no'), new Error('stuck')];
    expect((await rejection(run({ failing }))).errors).toEqual([failing]);
    expect(await rejection(run({ failing }, error))).toBe(error);
    expect(error.suppressed.errors).toEqual([failing]);
    expect((await rejection(run({ failing }, 'text'))).errors).toMatchObject(['text', { errors: [failing] }]);
  });
});
