import {
  asAlias,
  asChoice,
  asData,
  asFunction,
  asInput,
  asList,
  asValue,
  check,
  createContainer,
  createScope,
  has,
  lazy,
  ref,
  resolve,
  resolveAsync,
  start,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';

/** A service that needs `refs` and must never be built. */
const never = vi.fn();
const uses = (refs, options?) => asFunction(never, { args: refs, ...options });
const summary = (container) => check(container).map(({ code, path }) => `${code} ${path.join(' ')}`);

describe('a missing dependency', () => {
  const app = createContainer({
    checkout: uses(['#database', '#orderRepository']),
    orderRepository: uses(['#databse']),
    database: uses([]),
  });

  it('is reported with its path and the nearest name, before anything is built', () => {
    expect(thrown(() => resolve(app, 'checkout'))).toMatchObject({
      name: 'TenonError',
      code: 'MISSING',
      path: ['checkout', 'orderRepository', 'databse'],
      message: [
        '"orderRepository" needs "databse", which is not defined.',
        '  path: checkout → orderRepository → databse',
        '  Did you mean "database"?',
      ].join('\n'),
    });
    expect(never).not.toHaveBeenCalled();
  });

  it('is reported every time, whichever service was planned first', () => {
    const fresh = createContainer({ a: uses(['#b']), b: uses(['#c']), d: uses(['#a']) });
    expect(['b', 'a', 'a', 'd'].map((key) => thrown(() => resolve(fresh, key)).path.join(''))).toEqual([
      'bc',
      'abc',
      'abc',
      'dabc',
    ]);
  });

  it('does not keep sound services from resolving', () => {
    const partly = createContainer({
      bad: uses(['#good', '#gone']),
      good: asFunction(({ one }) => one),
      one: asFunction(() => 1),
    });
    expect(summary(partly)).toEqual(['MISSING bad gone']);
    expect(resolve(partly, 'good')).toBe(1);
  });

  it('is reported behind a lazy too', () => {
    const behind = createContainer({ a: uses([lazy('#b')]), b: uses(['#c']), d: uses([lazy('#e')]) });
    expect(thrown(() => resolve(behind, 'a')).path).toEqual(['a', 'b', 'c']);
    expect(thrown(() => resolve(behind, 'd')).path).toEqual(['d', 'e']);
    expect(summary(behind)).toEqual(['MISSING b c', 'MISSING d e']);
  });

  it('is worded plainly when the caller asked for it', () => {
    expect(thrown(() => resolve(app, 'chekout'))).toMatchObject({
      path: ['chekout'],
      message: '"chekout" is not defined.\n  Did you mean "checkout"?',
    });
    expect(thrown(() => resolve(app, 'unlike')).message).toBe('"unlike" is not defined.');
    expect(thrown(() => resolve(app, 'databse.url')).message).toContain('Did you mean "database"?');
    expect(thrown(() => resolve(app, 5))).toMatchObject({
      code: 'MISSING',
      path: [],
      message: 'A key is a string, a symbol or a class, not a number.',
    });
  });

  it('is found inside data and values without building anything', () => {
    const paths = createContainer({
      config: asData({ db: { url: 'secret' } }),
      same: asAlias('#config.db'),
      a: uses(['#config.db.ulr']),
      b: uses([], { calls: [{ method: 'set', args: [[ref('same.port')]] }] }),
    });
    expect(check(paths)).toEqual([
      {
        code: 'MISSING',
        path: ['a', 'config.db.ulr'],
        message:
          '"a" needs "config.db.ulr", which is not defined: "config.db" has no "ulr".\n  Did you mean "url"?',
      },
      expect.objectContaining({ code: 'MISSING', path: ['b', 'same.port'] }),
    ]);
  });

  it('is reported, not thrown, when a getter on a value throws', () => {
    const value = {
      get broken() {
        throw new Error('no');
      },
    };
    expect(check(createContainer({ value: asValue(value), a: uses(['#value.broken']) }))).toEqual([
      { code: 'BUILD', path: ['a'], message: 'Reading a value for "a" threw.' },
    ]);
  });

  it('is reported through a service that also needs a sound one', () => {
    const mixed = createContainer({ top: uses(['#fresh', '#bad']), fresh: uses([]), bad: uses(['#gone']) });
    thrown(() => resolve(mixed, 'bad'));
    expect(thrown(() => resolve(mixed, 'top')).path).toEqual(['top', 'bad', 'gone']);
    expect(never).not.toHaveBeenCalled();
  });

  it('is found inside data although the service needs a constructed one too', () => {
    const mixed = createContainer({ config: asData({}), db: uses([]), a: uses(['#db', '#config.url']) });
    expect(summary(mixed)).toEqual(['MISSING a config.url']);
  });

  it('is found in a shared service, though a choice has it as an item that is not chosen', () => {
    const chosen = createContainer({
      config: asData({ kind: 'a' }),
      shared: uses(['#config.url']),
      store: asChoice('#config.kind', { a: 1, b: uses(['#shared']) }),
    });
    expect(summary(chosen)).toEqual(['MISSING shared config.url']);
  });

  it('names the service whose lazy has a path that ends early', () => {
    const [{ message }] = check(createContainer({ holder: asValue({}), a: uses([lazy('#holder.size')]) }));
    expect(message).toContain('"a" needs "holder.size"');
  });

  it('is reported through a service whose other dependency is planned with it', () => {
    const mixed = createContainer({
      top: uses(['#good', '#bad']),
      good: uses([lazy('#top')]),
      bad: uses(['#gone']),
    });
    thrown(() => resolve(mixed, 'bad'));
    expect(thrown(() => resolve(mixed, 'good')).path).toEqual(['good', 'top', 'bad', 'gone']);
  });
});

describe('a cycle', () => {
  const app = createContainer({
    top: uses(['#a']),
    a: uses(['#b']),
    b: uses(['#c', '#a']),
    c: uses(['#a']),
    self: uses(['#self']),
  });

  it('is reported with the way round it', () => {
    expect(thrown(() => resolve(app, 'top'))).toMatchObject({
      code: 'CYCLE',
      path: ['top', 'a', 'b', 'c', 'a'],
      message:
        '"a" depends on itself.\n  path: top → a → b → c → a\n  Break the cycle, or close it with lazy().',
    });
    expect(thrown(() => resolve(app, 'b')).code).toBe('CYCLE');
    expect(never).not.toHaveBeenCalled();
  });

  it('is listed once by check', () => {
    expect(summary(app)).toEqual(['CYCLE a b c a', 'CYCLE self self']);
  });

  it("is listed beside the service's other problems", () => {
    expect(summary(createContainer({ a: uses(['#gone', '#a']) }))).toEqual(['MISSING a gone', 'CYCLE a a']);
  });
});

describe('a captive dependency', () => {
  const scoped = { lifetime: 'scoped' };
  const transient = { lifetime: 'transient' };

  it("stops a singleton from keeping one tenant's input for all, before any constructor runs", () => {
    const app = createContainer({ tenant: asInput(), cache: uses(['#tenant']) });
    for (const tenant of ['a', 'b']) {
      expect(thrown(() => resolve(createScope(app, { tenant }), 'cache'))).toMatchObject({
        code: 'CAPTIVE',
        message:
          '"cache" is a singleton, but needs "tenant", which is an input of a scope.\n  path: cache → tenant\n  Give "cache" lifetime: "scoped".',
      });
    }
    expect(never).not.toHaveBeenCalled();
  });

  it('is found through transients, aliases, lists, choices and lazies', () => {
    const app = createContainer({
      top: uses([lazy('#helper')]),
      helper: uses(['#list', lazy('#helper')], transient),
      list: asList(['#alias']),
      alias: asAlias('#choice'),
      choice: asChoice('#kind', { a: 1, b: '#session' }),
      kind: asValue('a'),
      session: uses([], scoped),
      second: uses(['#helper']),
      above: uses(['#top']),
    });
    const way = 'helper list alias choice choice[b] session';
    expect(summary(app)).toEqual([`CAPTIVE top ${way}`, `CAPTIVE second ${way}`]);
    expect(check(app)[0].message).toContain('needs "session", which is scoped.');
  });

  it('is found in what a wrap of a singleton asks for', () => {
    const app = wrap(createContainer({ db: uses([]), user: asInput() }), 'db', (db, { user }) => [db, user]);
    expect(summary(app)).toEqual(['CAPTIVE db user']);
  });

  it("stops a tenant's service from keeping a request's input", () => {
    const tenant = { ...scoped, scope: 'tenant' };
    const app = createContainer({
      user: asInput(),
      name: asInput({ scope: 'tenant' }),
      log: uses(['#user'], scoped),
      pool: uses(['#log', '#name'], tenant),
      above: uses(['#pool'], tenant),
    });
    expect(check(app)).toEqual([
      {
        code: 'CAPTIVE',
        path: ['pool', 'log', 'user'],
        message:
          '"pool" lives in the "tenant" scope, but needs "user", which is an input of a scope inside it.\n  Take scope off "pool", or add scope: "tenant" to "user".',
      },
    ]);
  });

  it('is still found for a singleton after a tenant service was cleared over the same transient', () => {
    const app = createContainer({
      pool: uses(['#helper'], { ...scoped, scope: 'tenant' }),
      helper: uses(['#session'], transient),
      session: uses([], scoped),
      cache: uses(['#helper']),
    });
    expect(summary(app)).toEqual(['CAPTIVE cache helper session']);
  });

  it('is reported once, for the singleton that holds it, whichever is defined first', () => {
    const app = createContainer({
      above: uses([lazy('#cache'), '#helper']),
      cache: uses(['#session']),
      helper: uses([], transient),
      session: uses(['#user'], scoped),
      user: asInput(),
    });
    expect(summary(app)).toEqual(['CAPTIVE cache session']);
  });

  it("is found behind a tenant's alias", () => {
    const app = createContainer({
      cache: uses(['#alias']),
      alias: asAlias('#pool'),
      pool: uses([], { ...scoped, scope: 'tenant' }),
    });
    expect(summary(app)).toEqual(['CAPTIVE cache alias pool']);
  });
});

describe('check', () => {
  const app = createContainer({
    a: uses(['#gone', '#lost']),
    b: uses(['#user']),
    user: asInput(),
    config: asData({ port: 'secret' }, { schema: v.object({ port: v.number() }) }),
  });

  it('lists every problem, runs nothing and shows no value', () => {
    expect(summary(app)).toEqual(['MISSING a gone', 'MISSING a lost', 'CAPTIVE b user', 'NEED config']);
    expect(JSON.stringify(check(app))).not.toContain('secret');
    expect(never).not.toHaveBeenCalled();
  });

  it('is what start rejects with', async () => {
    const error = await rejection(start(app));
    expect(error.problems).toEqual(check(app));
    expect(error.message).toMatch(/^4 problems:\n\[MISSING] "a" needs "gone"/);
    expect(never).not.toHaveBeenCalled();
  });

  it("lists a service's broken needs and paths beside its missing names", () => {
    const need = { port: v.number(), gone: v.number() };
    const both = createContainer({
      port: asValue('80'),
      a: asFunction(({ port, gone }) => [port, gone], { need }),
      b: uses(['#gone', '#port.size']),
    });
    expect(summary(both)).toEqual(['MISSING a gone', 'NEED a port', 'MISSING b gone', 'MISSING b port.size']);
  });

  it('finds nothing in a sound container', () => {
    expect(check(createContainer({ a: uses([lazy('#b')]), b: uses(['#a']) }))).toEqual([]);
  });
});

describe('has', () => {
  const token = Symbol('token');
  const app = createContainer({
    config: asData({ url: '' }),
    broken: uses(['#gone']),
    [token]: asValue(undefined),
  });

  it.each(['config', 'config.url', 'broken', 'broken.anything', token])('finds %s', (key) => {
    expect(has(app, key)).toBe(true);
  });

  it.each(['gone', 'config.port', 'config.toString', 'toString', '', Symbol('token'), class {}, 1])(
    'does not find %s',
    (key) => {
      expect(has(app, key)).toBe(false);
    },
  );

  it('finds a path whose getter throws, since it is there', () => {
    const value = {
      get broken() {
        throw new Error('no');
      },
    };
    expect(has(createContainer({ value: asValue(value) }), 'value.broken')).toBe(true);
  });
});

describe('limits', () => {
  const chain = (length, link) =>
    createContainer(
      Object.fromEntries(
        Array.from({ length }, (_, i) => [`s${i}`, i ? link(`s${i - 1}`) : asFunction(() => 1)]),
      ),
    );
  const links = {
    singletons: (key) => asFunction((n) => n + 1, { args: [`#${key}`] }),
    'scoped services': (key) => asFunction(([[n]]) => n + 1, { args: [[[ref(key)]]], lifetime: 'scoped' }),
    transients: (key) => asFunction((n) => n + 1, { args: [`#${key}`], lifetime: 'transient' }),
    'async services': (key) => asFunction(async (n) => n + 1, { args: [`#${key}`] }),
  };

  it.each(Object.entries(links))('allow a chain of 1,000 %s, and not one more', async (_, link) => {
    const scope = createScope(chain(1001, link));
    expect(await rejection(resolveAsync(scope, 's1000'))).toMatchObject({
      code: 'LIMIT',
      path: ['s1000'],
      message: '"s1000" starts a chain of more than 1000 dependencies.',
    });
    expect(await resolveAsync(scope, 's999')).toBe(1000);
    expect(resolve(createScope(chain(1000, links.singletons)), 's999.toFixed')).toBeTypeOf('function');
  });

  it('report a very long chain once, with a short message', () => {
    const app = chain(20_000, links.singletons);
    expect(thrown(() => resolve(app, 's19999')).message).toMatch(
      /^"s1000" starts a chain of more than 1000 dependencies.\n.{100,250}$/,
    );
    expect(summary(app)).toEqual(['LIMIT s1000']);
  });

  it('stop a chain through the live object before the stack overflows', () => {
    const app = chain(5000, (key) => asFunction((services) => services[key] + 1));
    const { code, path, message } = thrown(() => resolve(app, 's4999'));
    expect([code, path.at(-1)]).toEqual(['LIMIT', 's4747']);
    expect(message).toMatch(
      /^"s4747" ends too long a chain .*Destructure the dependencies, or list them in args.$/s,
    );
    expect(resolve(app, 's249')).toBe(250);
  });

  it('allow 100,000 definitions, and not one more', () => {
    const one = asValue(1);
    const many = (length) => Object.fromEntries(Array.from({ length }, (_, i) => [`s${i}`, one]));
    expect(resolve(createContainer(many(100_000)), 's99999')).toBe(1);
    expect(thrown(() => createContainer(many(100_001)))).toMatchObject({
      code: 'LIMIT',
      message: 'A container holds at most 100000 definitions, not 100001.',
    });
  });

  it('list a vast number of missing names without comparing each with all', () => {
    const app = createContainer(
      Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`service${i}`, uses([`#servic${i}`])])),
    );
    const problems = check(app);
    expect(problems).toHaveLength(20_000);
    expect(problems[0].message).toContain('Did you mean "service0"?');
  });
});
