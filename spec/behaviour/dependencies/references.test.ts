import {
  asAlias,
  asClass,
  asData,
  asFunction,
  asInput,
  asList,
  asValue,
  createContainer,
  createScope,
  invoke,
  lazy,
  literal,
  optional,
  ref,
  resolve,
  resolveAsync,
  tagged,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { settled } from '../../support/resources.ts';

const token = Symbol('token');
const base = {
  db: asFunction(() => ({ pool: { size: 5 }, none: null })),
  config: asValue({ db: { url: 'short' }, list: ['first'], empty: undefined }),
  'config.db': asValue({ url: 'long' }),
  [token]: asValue('by symbol'),
};
const given = (entry, more = {}) =>
  resolve(
    createContainer({ ...base, ...more, it: asFunction((x) => x, { args: [entry], lifetime: 'transient' }) }),
    'it',
  );

describe('a reference', () => {
  it('gives a service, by string or by symbol', () => {
    expect([given('#db').pool, given(ref('db')).pool, given(ref(token))]).toEqual([
      { size: 5 },
      { size: 5 },
      'by symbol',
    ]);
  });

  it('takes the longest defined name, then a path into its value', () => {
    expect(
      ['#config.db.url', '#config.list.0', '#config.empty', '#db.pool.size'].map((each) => given(each)),
    ).toEqual(['long', 'first', undefined, 5]);
  });

  it('reads a path into a value anew for each caller', () => {
    const state = { count: 1 };
    const app = createContainer({
      state: asValue(state),
      get: asFunction((get) => get, { args: [lazy('#state.count')] }),
    });
    const read = () => [
      resolve(app, 'state.count'),
      resolve(app, 'get')(),
      invoke(app, ({ 'state.count': count }) => count),
    ];
    expect(read()).toEqual([1, 1, 1]);
    state.count++;
    expect(read()).toEqual([2, 2, 2]);
  });

  it('says where a path into a built service ends', () => {
    expect(thrown(() => given('#db.pool.sise'))).toMatchObject({
      code: 'MISSING',
      path: ['it', 'db.pool.sise'],
    });
    expect(thrown(() => given('#db.none.size')).message).toContain('"db.none" has no "size"');
  });

  it('reads what a class instance inherits, but not what every object does', () => {
    expect(given('#map.size', { map: asValue(new Map([[1, 2]])) })).toBe(1);
    expect(thrown(() => given('#config.constructor')).code).toBe('MISSING');
  });

  it('is escaped by a second # or by literal()', () => {
    const marker = ref('db');
    expect([given('##fff'), given(literal('#db')), given('a#b'), given('')]).toEqual([
      '#fff',
      '#db',
      'a#b',
      '',
    ]);
    expect(given(literal(marker))).toBe(marker);
    expect(given([literal('#db')])).toEqual(['#db']);
  });

  it('is only text inside arrays and objects, which then stay the same objects', () => {
    const theme = { colours: ['#fff', '##000'], ratio: Number.NaN };
    expect(given(theme)).toBe(theme);
  });

  it('is a function form inside arrays and objects', () => {
    const entry = {
      text: '#db',
      list: [ref('db.pool.size')],
      [token]: ref(token),
      ['__proto__']: ref('db.pool'),
    };
    const value = given(entry);
    expect(Object.entries(value)).toEqual([
      ['text', '#db'],
      ['list', [5]],
      ['__proto__', { size: 5 }],
    ]);
    expect([value[token], Object.getPrototypeOf(value)]).toEqual(['by symbol', Object.prototype]);
  });

  it('can be a definition written in place', () => {
    expect(given(asFunction(({ db }) => db.pool.size))).toBe(5);
  });

  it('is never looked for in inputs, values, data strings or the arguments of invoke', () => {
    const app = createContainer({
      input: asInput(),
      value: asValue('#db'),
      data: asData({ text: '#db', twice: '##' }),
    });
    const all = invoke(
      createScope(app, { input: '#db' }),
      ({ input, value, data }, extra) => [input, value, data, extra],
      '#db',
    );
    expect(all).toEqual(['#db', '#db', { text: '#db', twice: '##' }, '#db']);
  });
});

describe('optional', () => {
  it('gives the service if it is defined, and otherwise the fallback', () => {
    expect(
      [optional('#db.pool.size', 1), optional('#cache', 1), optional('#cache')].map((each) => given(each)),
    ).toEqual([5, 1, undefined]);
  });

  it('falls back wherever a path ends early, but not for a value that is there', () => {
    expect(['#db.pool.max', '#db.other.max.x', '#db.none'].map((each) => given(optional(each, 1)))).toEqual([
      1,
      1,
      null,
    ]);
  });

  it('does not hide wrong wiring inside the service', () => {
    expect(thrown(() => given(optional('#cache'), { cache: asAlias('#gone') })).path).toEqual([
      'it',
      'cache',
      'gone',
    ]);
  });

  it('combines with lazy, either way round', () => {
    expect([given(optional(lazy('#cache'), 1)), given(optional(lazy('#db.pool.size')))()]).toEqual([1, 5]);
    expect(given(lazy(optional('#cache', 1)))()).toBe(1);
  });

  it('never reads the rest of a path from its fallback', () => {
    const fallback = { url: 'inside' };
    const app = createContainer({
      config: asValue({}),
      it: asFunction((url) => url, { args: [optional('#config.db.url', fallback)] }),
    });
    expect(resolve(app, 'it')).toBe(fallback);
  });
});

describe('tagged', () => {
  it('gives every service with the tag, in definition order', () => {
    const more = {
      b: asFunction(() => 'b', { tags: ['plugin', 'plugin'] }),
      other: asValue('other', { tags: ['other'] }),
      a: asValue('a', { tags: ['other', 'plugin'] }),
      list: asList([asValue('c', { tags: ['plugin'] })]),
    };
    expect([
      given(tagged('plugin'), more),
      given(tagged('none'), more),
      given(lazy(tagged('other')), more)(),
    ]).toEqual([['b', 'a', 'c'], [], ['other', 'a']]);
  });
});

describe('lazy', () => {
  class Parent {
    constructor({ child }) {
      this.child = child;
    }
  }
  const family = (child, options?) =>
    createContainer({
      parent: asClass(Parent, options),
      child: asFunction(child, { args: [lazy('#parent')], ...options }),
    });

  it('builds nothing until it is called', () => {
    const make = vi.fn(() => 1);
    const get = given(lazy('#late'), { late: asFunction(make) });
    expect(make).not.toHaveBeenCalled();
    expect([get(), get(), make.mock.calls.length]).toEqual([1, 1, 1]);
  });

  it('closes a cycle', () => {
    const parent = resolve(
      family((getParent) => ({ getParent })),
      'parent',
    );
    expect(parent.child.getParent()).toBe(parent);
  });

  describe.each(['singleton', 'scoped', 'transient'])(
    'called while its %s cycle is being built',
    (lifetime) => {
      it.each(['parent', 'child'])('is CYCLE, starting from the %s', async (key) => {
        const now = createScope(family((getParent) => getParent(), { lifetime }));
        expect(thrown(() => resolve(now, key))).toMatchObject({
          code: 'CYCLE',
          message: expect.stringContaining('is needed while it is still being built'),
        });

        const child = vi.fn(async (getParent) => {
          await null;
          return getParent();
        });
        expect((await rejection(resolveAsync(createScope(family(child, { lifetime })), key))).code).toBe(
          'CYCLE',
        );
        await settled();
        expect(child.mock.calls.length).toBeLessThan(4);
      });
    },
  );

  it('never shows an instance whose init has not finished', () => {
    const app = createContainer({
      self: asFunction((get) => ({ get }), { args: [lazy('#self')], init: 'get' }),
    });
    expect(thrown(() => resolve(app, 'self'))).toMatchObject({ code: 'CYCLE', path: ['self', 'self'] });
  });

  it('is ASYNC for a service that is not ready, and gives it once it is', async () => {
    const get = given(lazy('#slow'), { slow: asFunction(async () => 1) });
    expect(thrown(get)).toMatchObject({ code: 'ASYNC', path: ['slow'] });
    await settled();
    expect(get()).toBe(1);
  });
});
