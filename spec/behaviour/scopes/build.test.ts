import { ref as vueRef } from '@vue/reactivity';
import {
  asClass,
  asFunction,
  asInput,
  asSet,
  asValue,
  build,
  buildAsync,
  createContainer,
  createScope,
  dispose,
  invoke,
  resolve,
  servicesOf,
  withScope,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

const CLOCK = Symbol('clock');
const shop = (more = {}) =>
  createContainer({
    db: asFunction(() => ({ url: 'pg' })),
    user: asInput(),
    slow: asFunction(async () => 'slow'),
    [CLOCK]: asValue('tick'),
    ...more,
  });

describe('servicesOf', () => {
  it('resolves a name, a path or a symbol when it is read, as resolve would', () => {
    const app = shop();
    const services = servicesOf(createScope(app, { user: 'ada' }));
    expect([services.user, services['db.url'], services[CLOCK]]).toEqual(['ada', 'pg', 'tick']);
    expect(services.db).toBe(resolve(app, 'db'));
    expect(['db' in services, 'other' in services]).toEqual([true, false]);
    expect(['dbb', 'user', 'slow'].map((name) => thrown(() => servicesOf(app)[name]).code)).toEqual([
      'MISSING',
      'NO_SCOPE',
      'ASYNC',
    ]);
  });

  it('cannot be written to, and ends with its scope', async () => {
    const services = await withScope(shop(), { user: 'ada' }, servicesOf);
    expect(() => Object.assign(services, { db: 1 })).toThrow(TypeError);
    expect(thrown(() => services.db).code).toBe('DISPOSED');
  });
});

describe('the live object', () => {
  const holder = asFunction((services) => ({ services }));

  it.each(['asymmetricMatch', 'nodeType', 'length', '__v_isRef', '@@__IMMUTABLE_MAP__@@', Symbol('other')])(
    'answers undefined for %s, unless that is a service',
    (name) => {
      expect(resolve(shop({ holder }), 'holder').services[name]).toBeUndefined();
      expect(resolve(shop({ holder, [name]: asValue(1) }), 'holder').services[name]).toBe(1);
    },
  );

  it.each(['then', 'toJSON', '$$typeof'])('never resolves %s', (name) => {
    expect(resolve(shop({ holder, [name]: asValue(1) }), 'holder').services[name]).toBeUndefined();
  });

  it.each(['lengths', 'wavelength', '__v'])('still refuses %s', (name) => {
    expect(thrown(() => resolve(shop({ holder }), 'holder').services[name]).code).toBe('MISSING');
  });

  it('can be compared by a test runner, and kept in a Vue ref', () => {
    const service = resolve(shop({ holder }), 'holder');
    expect(service).toEqual({ services: {} });
    expect(vueRef(service).value.services.db.url).toBe('pg');
  });
});

describe('a scope inside a proxy', () => {
  it.each([
    ["Vue's ref", (scope) => vueRef(scope).value],
    ['an empty Proxy', (scope) => new Proxy(scope, {})],
  ])('resolves the same instances through %s', async (_, hide) => {
    const app = shop({ cart: asFunction(({ user }) => ({ user }), { lifetime: 'scoped' }) });
    const scope = createScope(hide(app), { user: 'ada' });
    expect(resolve(hide(scope), 'cart')).toBe(resolve(scope, 'cart'));
    await hide(scope)[Symbol.asyncDispose]();
    expect(thrown(() => resolve(scope, 'cart')).code).toBe('DISPOSED');
  });
});

describe('build', () => {
  class Controller {
    constructor({ db, user }) {
      Object.assign(this, { db, user });
    }
  }
  function Old(user) {
    this.user = user;
  }
  Old.prototype.greet = () => 'hello';
  class Base {}
  function Derived(user) {
    this.user = user;
  }
  Object.setPrototypeOf(Derived.prototype, Base.prototype);
  function factory(user) {
    return { user, self: this };
  }

  it('gives a new instance each time, over the shared services', () => {
    const scope = createScope(shop(), { user: 'ada' });
    const [first, second] = [build(scope, Controller), build(scope, Controller)];
    expect([first instanceof Controller, first === second, first.user]).toEqual([true, false, 'ada']);
    expect(first.db).toBe(resolve(scope, 'db'));
  });

  it('calls a function, unless it has the marks of a class', () => {
    const scope = createScope(shop(), { user: 'ada' });
    expect([build(scope, factory), build(scope, ({ user }) => user)]).toEqual([
      { user: 'ada', self: undefined },
      'ada',
    ]);
    expect([build(scope, Old).greet(), build(scope, Derived).user]).toEqual(['hello', 'ada']);
  });

  it('takes a definition with its options, but makes it transient', () => {
    const app = shop();
    const definition = asClass(Controller, {
      lifetime: 'scoped',
      scope: 'tenant',
      dependencies: { user: asFunction(({ db }) => db.url) },
    });
    expect(build(app, definition).user).toBe('pg');
    expect(build(app, definition)).not.toBe(build(app, definition));
  });

  it('sees a change to a record that was written by hand', () => {
    const [app, record] = [shop(), { factory: 'value', value: 1 }];
    expect([build(app, record), build(app, Object.assign(record, { value: 2 }))]).toEqual([1, 2]);
  });

  it('reports wrong wiring under the name of the target, before anything is built', () => {
    const db = vi.fn();
    const app = createContainer({ db: asFunction(db, { args: [] }) });
    expect(thrown(() => build(app, Controller))).toMatchObject({
      code: 'MISSING',
      path: ['Controller', 'user'],
    });
    expect(thrown(() => build(app, asFunction(factory, { args: ['#user'] }))).path[0]).toBe('factory');
    expect(thrown(() => build(app, ({ user }) => user)).path).toEqual(['(anonymous)', 'user']);
    expect(thrown(() => build(shop(), Controller)).code).toBe('NO_SCOPE');
    expect(db).not.toHaveBeenCalled();
  });

  it("is the scope's to dispose, and the caller's outside a scope", async () => {
    const { open, closed } = ledger();
    const app = shop();
    await withScope(app, { user: 'ada' }, (scope) => build(scope, () => open('inside')));
    build(app, () => open('outside'));
    await dispose(app);
    expect(closed).toEqual(['inside']);
    expect(thrown(() => build(app, Controller)).code).toBe('DISPOSED');
  });

  it('is ASYNC where buildAsync waits', async () => {
    const app = shop();
    const target = async ({ slow }) => `${slow}ly`;
    expect(thrown(() => build(app, target)).code).toBe('ASYNC');
    expect(await buildAsync(app, target)).toBe('slowly');
    expect((await rejection(buildAsync(undefined, target))).code).toBe('DEFINITION');
  });

  it.each([
    [undefined, /not undefined.*import cycle/s],
    ['db', /not a string\.$/],
    [{}, /not a definition/],
    [asInput(), /the kind "input"/],
    [asSet({ items: {} }), /the kind "set"/],
    [{ factory: 'container' }, /the kind "container"/],
  ])('refuses what it cannot build (%#)', (target, message) => {
    expect(thrown(() => build(shop(), target))).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringMatching(message),
    });
  });

  it('says how to mend what it refuses, with no path', () => {
    expect(thrown(() => build(shop(), asInput()))).toMatchObject({
      path: [],
      message: expect.stringContaining('Give it a key'),
    });
    expect(thrown(() => build(shop(), 1)).path).toEqual([]);
  });

  it('plans a target once, however often it is built', () => {
    const read = vi.fn(() => ({}));
    const target = Object.defineProperty(() => 1, 'need', { get: read });
    const [app, definition] = [shop(), asFunction(target)];
    for (const each of [target, target, definition, definition]) build(app, each);
    expect(read).toHaveBeenCalledTimes(2);
  });

  it.each(['inputs', 'asset'])('takes a kind of your own called %s', (tag) => {
    const factories = { [tag]: { create: (name) => ({ [name]: asValue(tag) }) } };
    expect(build(createContainer({}, { factories }), { factory: tag })).toBe(tag);
  });

  it('is where invoke sends a class', () => {
    expect(thrown(() => invoke(shop(), Controller)).message).toBe(
      'invoke cannot call the class "Controller".\n  Use build.',
    );
  });
});
