import {
  asFunction,
  asInput,
  asValue,
  createContainer,
  createScope,
  dispose,
  invoke,
  lazy,
  resolve,
} from 'tenon-di';
import { fetchScopes } from 'tenon-di/fetch';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';

const holding = (args, options?) => asFunction((...held) => ({ held }), { args, ...options });
const scoped = { lifetime: 'scoped' };
const transient = { lifetime: 'transient' };
const perTenant = { lifetime: 'scoped', scope: 'tenant' };

describe('lifetimes', () => {
  const app = createContainer({
    one: holding([]),
    each: holding([], scoped),
    fresh: holding([], transient),
    all: holding(['#one', '#each', '#each', '#fresh', '#fresh'], transient),
  });

  it('share a singleton everywhere, a scoped service within a scope, and a transient nowhere', () => {
    const [a, b] = [createScope(app), createScope(app)];
    const rows = [a, a, b, createScope(a)].map((scope) => resolve(scope, 'all').held);
    const distinct = (...columns) => new Set(rows.flatMap((row) => columns.map((i) => row[i]))).size;
    expect([distinct(0), distinct(1, 2), distinct(3, 4)]).toEqual([1, 3, 8]);
  });

  it('keep any number of scoped services apart', () => {
    const keys = Array.from({ length: 100 }, (_, i) => `s${i}`);
    const many = createContainer({
      ...Object.fromEntries(keys.map((key) => [key, holding([key], scoped)])),
      all: holding(
        keys.flatMap((key) => [`#${key}`, `#${key}`]),
        transient,
      ),
    });
    const scope = createScope(many);
    const { held } = resolve(scope, 'all');
    expect(new Set(held).size).toBe(100);
    expect(keys.every((key, i) => resolve(scope, key) === held[i * 2] && held[i * 2].held[0] === key)).toBe(
      true,
    );
  });

  it('refuse a scoped service at the root, before anything is built', () => {
    const make = vi.fn();
    const root = createContainer({
      first: asFunction(make),
      each: holding([], scoped),
      top: holding(['#first', lazy('#each')], transient),
      user: asInput({ optional: true }),
    });
    resolve(createScope(root), 'each');
    expect(thrown(() => resolve(root, 'top'))).toMatchObject({
      code: 'NO_SCOPE',
      message:
        '"each" lives in a scope, and none is open here.\n  path: top → each\n  Resolve from createScope(container, inputs).',
    });
    expect(thrown(() => resolve(root, 'user')).message).toContain('"user" is an input of an unnamed scope');
    expect(make).not.toHaveBeenCalled();
  });
});

describe('a named scope', () => {
  const app = createContainer({
    tenant: asInput({ scope: 'tenant' }),
    user: asInput(),
    log: holding([], scoped),
    pool: holding(['#tenant', '#log'], perTenant),
    orders: holding(['#pool', '#user', '#log'], scoped),
    quota: holding([], { lifetime: 'scoped', scope: 'region' }),
    report: holding(['#quota'], perTenant),
  });
  const tenant = (name) => createScope(app, { tenant: name }, { name: 'tenant' });

  it('has one instance for all the scopes inside it', () => {
    const [a, b] = [tenant('a'), tenant('b')];
    const pools = [a, a, b].map((each) => resolve(createScope(each, { user: 'u' }), 'orders').held[0]);
    expect(pools.map(({ held }) => held[0])).toEqual(['a', 'a', 'b']);
    expect(pools[0]).toBe(pools[1]);
  });

  it("resolves its services' dependencies itself, never in the request that asked", () => {
    const a = tenant('a');
    const [pool, , log] = resolve(createScope(a, { user: 'u' }), 'orders').held;
    expect(pool.held[1]).toBe(resolve(a, 'log'));
    expect(pool.held[1]).not.toBe(log);
  });

  it('is the nearest one of its name', () => {
    const inner = createScope(createScope(tenant('a'), { user: 'u' }), { tenant: 'b' }, { name: 'tenant' });
    expect(resolve(createScope(inner), 'orders').held.slice(0, 2)).toMatchObject([{ held: ['b', {}] }, 'u']);
  });

  it('must be open, and nested the right way round', () => {
    expect(thrown(() => resolve(createScope(app, { user: 'u' }), 'orders'))).toMatchObject({
      code: 'NO_SCOPE',
      path: ['orders', 'pool'],
      message: expect.stringContaining(
        `"pool" lives in a "tenant" scope, and none is open here.\n  path: orders → pool\n  Resolve from createScope(container, inputs, { name: "tenant" }).`,
      ),
    });
    expect(thrown(() => resolve(tenant('a'), 'orders')).path).toEqual(['orders', 'user']);
    expect(thrown(() => resolve(createScope(tenant('a'), {}, { name: 'region' }), 'report')).path).toEqual([
      'report',
      'quota',
    ]);
    const region = createScope(app, {}, { name: 'region' });
    expect(resolve(createScope(region, { tenant: 'a' }, { name: 'tenant' }), 'report').held[0]).toBe(
      resolve(region, 'quota'),
    );
  });

  it('may have any name', () => {
    const logs = Array.from({ length: 150 }, (_, i) =>
      resolve(createScope(app, {}, { name: `job ${i}` }), 'log'),
    );
    expect(new Set(logs).size).toBe(150);
  });

  it('is named when its input is asked for outside it', () => {
    expect(thrown(() => resolve(app, 'tenant')).message).toContain(
      '"tenant" is an input of a "tenant" scope',
    );
  });
});

describe('an input', () => {
  const token = Symbol('token');
  const app = createContainer({
    user: asInput(),
    tenant: asInput({ scope: 'tenant' }),
    who: holding(['#user'], scoped),
  });
  const refusal = (...args) => {
    const error = thrown(() => createScope(...args));
    expect(error.code).toBe('INPUT');
    return error.message;
  };

  it.each([null, 0, '', false])('may be %j', (user) => {
    expect(resolve(createScope(app, { user }), 'who').held).toEqual([user]);
  });

  it('must be given, and not as undefined', () => {
    const message =
      'The scope needs the input "user", which is undefined.\n  Pass it, or declare it optional.';
    expect([
      refusal(app),
      refusal(app, { user: undefined }),
      refusal(createScope(app, { user: 'a' }), { user: undefined }),
    ]).toEqual([message, message, message]);
    expect(refusal(createContainer({ toString: asInput() }), {})).toContain('"toString"');
    expect(refusal(app, null)).toBe('The inputs of a scope must be an object, not null.');
  });

  it('must be declared, for a scope of that name', () => {
    expect(refusal(app, { usr: 1 })).toBe('"usr" is not an input of this scope.\n  Did you mean "user"?');
    expect(refusal(app, { user: 1, who: 1 })).toContain('Declare it with asInput().');
    expect(refusal(app, { user: 1, tenant: 1 })).toContain('It is declared for scopes named "tenant".');
    expect(refusal(app, { user: 1, tenant: 1 }, { name: 'tenant' })).toContain(
      'It is declared for unnamed scopes.',
    );
  });

  it('is inherited by nested scopes, which may give their own', () => {
    const outer = createScope(app, { user: 'outer' });
    const scopes = [createScope(createScope(outer)), createScope(outer, { user: 'inner' }), outer];
    expect(scopes.map((scope) => resolve(scope, 'who').held[0])).toEqual(['outer', 'inner', 'outer']);
  });

  it('is never taken from a prototype', () => {
    expect(refusal(app, Object.create({ user: 'polluted', other: 1 }))).toContain('needs the input "user"');
  });

  it('is read when the scope opens, also under a symbol', () => {
    const inputs = { [token]: 1 };
    const scope = createScope(createContainer({ [token]: asInput() }), inputs);
    inputs[token] = 2;
    expect(resolve(scope, token)).toBe(1);
  });

  it('may be optional, with a default from its schema', () => {
    const optional = createContainer({
      a: asInput({ optional: true }),
      b: asInput({ optional: true, schema: v.string() }),
      c: asInput({ optional: true, schema: v.optional(v.string(), 'en') }),
      d: asInput({ optional: true, scope: 'job' }),
      all: holding(['#a', '#b', '#c', '#d'], scoped),
    });
    expect(resolve(createScope(optional), 'all').held).toEqual([undefined, undefined, 'en', undefined]);
    expect(resolve(createScope(createScope(optional, { a: 1, c: 'fr' })), 'all').held).toEqual([
      1,
      undefined,
      'fr',
      undefined,
    ]);
  });

  it('is checked by its schema, which never shows the value and never copies an instance', () => {
    class User {
      id = 1;
    }
    const checked = createContainer({
      user: asInput({ schema: v.object({ id: v.number(), role: v.optional(v.string(), 'guest') }) }),
    });
    const user = new User();
    expect(resolve(createScope(checked, { user }), 'user')).toBe(user);
    expect(resolve(createScope(checked, { user: { id: 1 } }), 'user')).toEqual({ id: 1, role: 'guest' });
    expect(refusal(checked, { user: { id: 'secret' } })).toBe(
      'The input "user" does not fit its schema:\n  id must be a number, but is a string',
    );
  });

  it('must come in an object, and is the path of the error if it is undeclared', () => {
    expect(refusal(app, 'ada')).toBe('The inputs of a scope must be an object, not a string.');
    expect([null, { usr: 1 }].map((given) => thrown(() => createScope(app, given)).path)).toEqual([
      [],
      ['usr'],
    ]);
  });

  it('is checked once, also beside one that is left out', () => {
    const isFine = vi.fn(() => true);
    const checked = createContainer({
      user: asInput({ schema: v.custom(isFine) }),
      lang: asInput({ optional: true }),
    });
    resolve(createScope(checked, { user: 'ada' }), 'user');
    expect(isFine).toHaveBeenCalledOnce();
  });

  it('is inherited if it is optional and given as undefined', () => {
    const outer = createScope(createContainer({ lang: asInput({ optional: true }) }), { lang: 'fr' });
    expect(resolve(createScope(outer, { lang: undefined }), 'lang')).toBe('fr');
  });

  it('is still required inside a scope of another name', () => {
    expect(refusal(createScope(app, { tenant: 'a' }, { name: 'tenant' }))).toContain(
      'needs the input "user"',
    );
  });
});

describe('invoke', () => {
  const app = createContainer({ one: asValue(1), user: asInput() });

  it('calls a function with the services that it destructures, then the extra arguments', () => {
    for (const user of ['a', 'b']) {
      expect(
        invoke(
          createScope(app, { user }),
          ({ one, user, none = 0 }, ...extra) => [one, user, none, extra],
          2,
          3,
        ),
      ).toEqual([1, user, 0, [2, 3]]);
    }
    expect([invoke(app, (one) => one.one), invoke(app, () => 2)]).toEqual([1, 2]);
  });

  it('checks first, naming the function', () => {
    const report = ({ two }) => two;
    const greet = ({ user }) => user;
    expect(thrown(() => invoke(app, report))).toMatchObject({
      path: ['two'],
      message: '"report" needs "two", which is not defined.',
    });
    expect(thrown(() => invoke(app, ({ two }) => two)).message).toContain('"(anonymous)"');
    invoke(createScope(app, { user: 'a' }), greet);
    expect(thrown(() => invoke(app, greet)).code).toBe('NO_SCOPE');
  });

  it('leaves what the function throws alone', async () => {
    const error = new Error('mine');
    expect(() =>
      invoke(app, () => {
        throw error;
      }),
    ).toThrow(error);
    const scope = createScope(app, { user: 'a' });
    await dispose(scope);
    expect(thrown(() => invoke(scope, () => 1)).code).toBe('DISPOSED');
  });
});

describe('an input that a request provides', () => {
  const token = Symbol('token');
  const serve = (container, providers, handler) =>
    fetchScopes(container, providers).handle(handler)(new Request('http://127.0.0.1/'));

  it('is read once, and only if it is needed', () => {
    const providers = { user: vi.fn(() => 'ada'), unused: vi.fn(), [token]: vi.fn() };
    const app = createContainer({
      user: asInput(),
      unused: asInput(),
      [token]: asInput(),
      who: holding(['#user', '#user'], scoped),
    });
    expect(serve(app, providers, ({ who }) => who.held)).toEqual(['ada', 'ada']);
    expect(Reflect.ownKeys(providers).map((key) => providers[key].mock.calls.length)).toEqual([1, 0, 0]);
  });

  it("gives way to the enclosing scope's only if it is undefined", () => {
    const app = createContainer({ user: asInput(), tenant: asInput({ scope: 'tenant' }) });
    const outer = createScope(createScope(app, { tenant: 'acme' }, { name: 'tenant' }), { user: 'outer' });
    const seen = ['inner', undefined].map((user) =>
      serve(outer, { user: () => user }, ({ user, tenant }) => `${user} of ${tenant}`),
    );
    expect(seen).toEqual(['inner of acme', 'outer of acme']);
  });

  it('is read once, even if it is undefined', () => {
    const lang = vi.fn();
    const app = createContainer({
      lang: asInput({ optional: true }),
      both: holding(['#lang', '#lang'], scoped),
    });
    expect(serve(app, { lang }, ({ both }) => both.held)).toEqual([undefined, undefined]);
    expect(lang).toHaveBeenCalledOnce();
  });

  it("gets its schema's default if it is undefined", () => {
    const app = createContainer({ lang: asInput({ optional: true, schema: v.optional(v.string(), 'en') }) });
    expect(serve(app, { lang: () => undefined }, ({ lang }) => lang)).toBe('en');
  });
});
