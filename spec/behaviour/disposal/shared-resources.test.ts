import { createServer } from 'node:http';
import { PassThrough } from 'node:stream';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import {
  asAlias,
  asClass,
  asFunction,
  asInput,
  asList,
  asValue,
  createContainer,
  dispose,
  lazy,
  ref,
  resolve,
  resolveAsync,
  start,
  withScope,
} from 'tenon-di';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { gate } from '../../support/resources.ts';

const scoped = { lifetime: 'scoped' };

class Pool {
  closed = 0;
  [Symbol.dispose]() {
    this.closed++;
  }
}

const poolsOf = (size) => Array.from({ length: size }, () => new Pool());
const request = (app, id = 0) => withScope(app, { id }, (scope) => resolveAsync(scope, 'it'));
const appOf = (pools, factory, options = {}) =>
  createContainer({
    pools: asValue(pools),
    id: asInput(),
    it: asFunction(factory, { ...scoped, ...options }),
  });

const indexed = { get: (pools, id) => pools[id], set: (pools, id, pool) => Reflect.set(pools, id, pool) };
const KINDS = {
  array: { of: (list) => list, ...indexed },
  object: { of: (list) => ({ ...list }), ...indexed },
  Map: {
    of: (list) => new Map(list.entries()),
    get: (pools, id) => pools.get(id),
    set: (pools, id, pool) => pools.set(id, pool),
  },
  Set: {
    of: (list) => new Set(list),
    get: (pools, id) => [...pools][id],
    set: (pools, id, pool) => pools.delete([...pools][id]) + pools.add(pool),
  },
};

describe.each(Object.keys(KINDS).flatMap((kind) => [2, 1500].map((size) => [kind, size])))(
  'a dependency that is a %s of %i pools',
  (kind, size) => {
    const { of, get, set } = KINDS[kind];
    const last = size - 1;
    const adding = (pools) => {
      const pool = new Pool();
      set(pools, pools.size ?? Object.keys(pools).length, pool);
      return pool;
    };
    const forms = (use) => [
      [({ pools, id }) => use(pools, id)],
      [async ({ pools, id }) => use(await pools, id)],
      [(pools, id) => use(pools, id), { args: ['#pools', '#id'] }],
      [(pools, id) => use(pools(), id), { args: [lazy('#pools'), '#id'] }],
      [(services) => use([services][0].pools, services.id)],
      [([pools, id]) => use(pools, id), { args: [[ref('pools'), ref('id')]] }],
    ];

    it('keeps open the one that a factory returns, however the factory gets it', async () => {
      for (const form of forms(get)) {
        const app = appOf(of(poolsOf(size)), ...form);
        for (const id of [last, last, 0]) expect((await request(app, id)).closed).toBe(0);
      }
    });

    it.each([
      ['added', size],
      ['replaced', last],
    ])('keeps open one that was %s between requests', async (_, id) => {
      const [pools, pool] = [of(poolsOf(size)), new Pool()];
      const app = appOf(pools, ({ pools, id }) => get(pools, id));
      await request(app);
      set(pools, id, pool);
      expect(await request(app, id)).toBe(pool);
      expect(pool.closed).toBe(0);
    });

    it('tells an element from a fallback that the factory makes', async () => {
      const app = appOf(of(poolsOf(size)), ({ pools, id }) => get(pools, id) ?? new Pool());
      const closed = [];
      for (const id of [-1, 0, -1, last]) closed.push((await request(app, id)).closed);
      expect(closed).toEqual([1, 0, 1, 0]);
    });

    it('keeps open a replaced one, once the factory has returned an element', async () => {
      const pools = of(poolsOf(size));
      const app = appOf(pools, ({ pools, id }) => get(pools, id) ?? new Pool());
      for (const id of [-1, 0, -1]) await request(app, id);
      set(pools, last, new Pool());
      expect((await request(app, last)).closed).toBe(0);
    });

    it('gives an element to the scope if dispose says so', async () => {
      const app = appOf(of(poolsOf(size)), ({ pools }) => get(pools, 0), { dispose: true });
      expect((await request(app)).closed).toBe(1);
    });

    if (kind === 'object') {
      it('keeps open a property that the factory sets', async () => {
        const app = appOf(of(poolsOf(size)), ({ pools }) => adding(pools));
        for (const _ of 'ab') expect((await request(app)).closed).toBe(0);
      });
      return;
    }

    it('closes one that the factory adds, however the factory gets the collection', async () => {
      for (const form of forms(adding)) {
        const app = appOf(of(poolsOf(size)), ...form);
        for (const _ of 'abc') expect((await request(app)).closed).toBe(1);
      }
    });

    it('closes one that the factory adds and then reads back', async () => {
      const app = appOf(of(poolsOf(size)), (pools) => adding(pools()) && get(pools(), size), {
        args: [lazy('#pools')],
      });
      expect((await request(app)).closed).toBe(1);
    });

    it('closes what each of two overlapping requests adds', async () => {
      const { promise, open } = gate();
      const app = appOf(of(poolsOf(size)), async ({ pools }) => [adding(pools), await promise][0]);
      const both = Promise.all([request(app), request(app)]);
      open();
      expect(await both).toMatchObject([{ closed: 1 }, { closed: 1 }]);
    });

    it('keeps open a new element, although the factory has made or lacked all of its products so far', async () => {
      for (const fallback of [() => new Pool(), () => undefined]) {
        const pools = of(poolsOf(size));
        const app = appOf(pools, ({ pools, id }) => get(pools, id) ?? fallback());
        for (let i = 0; i < 60; i++) await request(app, -1);
        adding(pools);
        expect((await request(app, size)).closed).toBe(0);
      }
    });
  },
);

describe('the cost of a large dependency', () => {
  function counted(size) {
    const pools = new Map(poolsOf(size).entries());
    return { pools, reads: vi.spyOn(pools, 'values').mock.calls };
  }

  it.each([
    ['returns its elements', ({ pools, id }) => pools.get(id)],
    ['makes its own', ({ pools }) => new Pool(pools)],
  ])('is one reading while it does not change, for a factory that %s', async (_, factory) => {
    const { pools, reads } = counted(1500);
    const app = appOf(pools, factory);
    for (let id = 0; id < 100; id++) await request(app, id);
    expect(reads).toHaveLength(1);
  });

  it('ends with the first build, for a factory with nothing to dispose', async () => {
    const { pools, reads } = counted(1500);
    const app = appOf(pools, ({ pools, id }) => ({ size: pools.set(-id, {}).size }));
    for (let id = 1; id < 100; id++) await request(app, id);
    expect(reads).toHaveLength(1);
  });

  it('is bounded if it changes all the time, and its newest element still stays open', async () => {
    const { pools, reads } = counted(50_000);
    const app = appOf(pools, ({ pools, id }) => pools.get(id));
    for (let id = 1; id < 200; id++) {
      pools.set(-id, new Pool());
      await request(app, id);
    }
    expect(reads.length).toBeLessThan(25);
    expect((await request(app, -199)).closed).toBe(0);
  });
});

describe('an object of up to 1,000 pools', () => {
  it('keeps open one that came later, although the factory has made all of its products so far', async () => {
    const pools = { ...poolsOf(999) };
    const app = appOf(pools, ({ pools, id }) => pools[id] ?? new Pool());
    await request(app, -1);
    pools[999] = new Pool();
    expect((await request(app, 999)).closed).toBe(0);
  });
});

describe('a small array of pools', () => {
  it('keeps open one that was replaced, although the factory has made all of its products so far', async () => {
    const pools = poolsOf(2);
    const app = appOf(pools, ({ pools, id }) => pools[id] ?? new Pool());
    await request(app, -1);
    pools[0] = new Pool();
    expect((await request(app, 0)).closed).toBe(0);
  });
});

describe('an object that keeps what a factory opens on it', () => {
  /** It has as many fields as a client of `pg`. */
  class Client {
    constructor() {
      for (let i = 0; i < 50; i++) this[`setting${i}`] = i;
    }
  }
  const opening =
    (make) =>
    ({ client }) => {
      client.active = make();
      return client.active;
    };
  const opened = (client, make, inputs = {}) =>
    withScope(createContainer({ client, it: asFunction(opening(make), scoped) }), inputs, (scope) =>
      resolve(scope, 'it'),
    );
  const stream = () => new PassThrough();

  it('leaves a stream to the scope, if it is a connection of that scope', async () => {
    const app = createContainer({ client: asClass(Client, scoped), it: asFunction(opening(stream), scoped) });
    for (const _ of 'abc')
      expect((await withScope(app, {}, (scope) => resolve(scope, 'it'))).destroyed).toBe(true);
  });

  it('keeps a stream that it had before the factory ran, even if it is a connection', async () => {
    const client = new Client();
    const app = createContainer({
      client: asFunction(() => client, scoped),
      id: asInput(),
      it: asFunction(({ client, id }) => (id ? client.socket : stream()), scoped),
    });
    await request(app, 0);
    client.socket = stream();
    expect((await request(app, 1)).destroyed).toBe(false);
  });

  it('keeps what is no stream, even if it is a connection', async () => {
    expect((await opened(asClass(Client, scoped), () => new Pool())).closed).toBe(0);
  });

  it.each([
    ['a singleton', asClass(Client), {}],
    ['an input', asInput(), { client: new Client() }],
    ['a plain object', asFunction(() => ({}), scoped), {}],
  ])('keeps a stream if it is %s', async (_, client, inputs) => {
    expect((await opened(client, stream, inputs)).destroyed).toBe(false);
  });
});

describe('a list that cannot change', () => {
  it.each([asList([new Pool()]), asValue(Object.freeze(poolsOf(1)))])(
    'keeps the one that a factory with a dispose function chooses from it (%#)',
    async (pools) => {
      const release = vi.fn();
      const app = createContainer({
        pools,
        id: asInput(),
        it: asFunction(({ pools }) => pools[0], { ...scoped, dispose: release }),
      });
      expect([(await request(app)).closed, release.mock.calls]).toEqual([0, []]);
    },
  );
});

describe('a dependency that extends Map', () => {
  it('keeps open a field of its own', async () => {
    const pools = Object.assign(new Map(), { main: new Pool() });
    expect((await request(appOf(pools, ({ pools }) => pools.main))).closed).toBe(0);
  });

  it('may be a mock that cannot be read', async () => {
    const app = appOf(Object.create(Map.prototype), ({ pools }) => new Pool(pools));
    expect((await request(app)).closed).toBe(1);
  });
});

describe('a product that may close the dependency it was given', () => {
  const warn = vi.fn();
  beforeEach(() => {
    vi.spyOn(console, 'warn').mockImplementation(warn.mockClear());
  });
  afterEach(() => console.warn.mockRestore());

  const kysely = ({ pool }) => new Kysely({ dialect: new PostgresDialect({ pool }) });
  const pool = asFunction(() => new pg.Pool(), { dispose: 'end' });

  it.each([
    ['a singleton', { pool }],
    ['a scoped service', { pool: asFunction(() => new Pool(), scoped) }],
    ['a value', { pool: asValue(new pg.Pool(), { dispose: 'end' }) }],
  ])('is warned of once, at its first build, with both names: %s', async (_, definitions) => {
    const app = await start(createContainer({ ...definitions, it: asFunction(kysely, scoped) }));
    expect(warn).not.toHaveBeenCalled();
    for (const _ of 'ab') await withScope(app, {}, (scope) => resolve(scope, 'it'));
    await dispose(app);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/"it".*"pool".*dispose: false.*dispose: true/s)],
    ]);
  });

  it.each([pool, asValue(new Pool(), { dispose: true })])('is warned of through an alias (%#)', (real) => {
    resolve(createContainer({ real, pool: asAlias('#real'), it: asFunction(kysely) }), 'it');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/"it".*"real"/)]]);
  });

  it.each([
    ['dispose is true', { pool, it: asFunction(kysely, { dispose: true }) }],
    ['dispose is false', { pool, it: asFunction(kysely, { dispose: false }) }],
    ['tenon does not dispose the pool', { pool: asFunction(() => new pg.Pool()), it: asFunction(kysely) }],
    ['the pool is a plain value', { pool: asValue(new Pool()), it: asFunction(kysely) }],
    [
      'the factory wrote the disposer',
      { pool, it: asFunction(({ pool }) => ({ pool, [Symbol.dispose]() {} })) },
    ],
    ['it is a stream', { pool, it: asFunction(({ pool }) => pool && new PassThrough()) }],
    ['it is no factory', { pool, it: asClass(Pool, { args: ['#pool'] }) }],
  ])('is not warned of if %s', async (_, definitions) => {
    await dispose(await start(createContainer(definitions)));
    expect(warn).not.toHaveBeenCalled();
  });

  it('is warned of with the name of each dependency that tenon disposes, and of no other', () => {
    const it = asFunction(({ cache, pool, url }) => kysely({ cache, pool, url }));
    resolve(createContainer({ cache: asClass(Pool), pool, url: asValue('db'), it }), 'it');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('may also close "cache", "pool", which')]]);
  });

  it('may be a closed server, which is still no failure with dispose: true', async () => {
    const app = await start(createContainer({ it: asFunction(() => createServer(), { dispose: true }) }));
    await expect(dispose(app)).resolves.toBeUndefined();
  });
});
