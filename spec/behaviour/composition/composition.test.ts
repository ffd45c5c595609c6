import {
  asAlias,
  asData,
  asExternal,
  asFunction,
  asInput,
  asList,
  asValue,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  dispose,
  has,
  invoke,
  merge,
  optional,
  override,
  ref,
  register,
  resolve,
  start,
  tagged,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';

const empty = createContainer();
const sends = { interface: { methods: ['send'] } };
const mailer = { send() {} };
const billing = createContainer({
  invoices: asFunction(({ rate, mailer }) => ({ rate, mailer })),
  rate: asAlias('#config.rate', { private: true }),
  config: asData({ rate: 20 }),
  mailer: asExternal(sends),
});
const host = createContainer({ mailer: asValue(mailer), rate: asValue('host'), config: asValue('host') });
const app = compose(host, { billing });

describe('compose', () => {
  it('adds a module under its namespace, where names keep their meaning', () => {
    expect(resolve(app, 'billing.invoices')).toEqual({ rate: 20, mailer });
    expect([resolve(app, 'billing.config.rate'), resolve(app, 'rate'), has(host, 'billing.config')]).toEqual([
      20,
      'host',
      false,
    ]);
  });

  it('lets later services use a module by reference or by a quoted name', () => {
    const more = register(app, {
      a: asAlias('#billing.invoices.rate'),
      b: asFunction(({ 'billing.invoices': invoices }) => invoices.rate),
    });
    expect([resolve(more, 'a'), resolve(more, 'b')]).toEqual([20, 20]);
    for (const key of ['invoices', 'billing']) {
      expect(thrown(() => resolve(more, key)).message).toContain('Did you mean "billing.invoices"?');
    }
  });

  it('nests, and mounts one module twice with instances of its own', () => {
    const nested = compose(empty, { eu: app, us: app });
    expect(resolve(nested, 'eu.billing.invoices')).toEqual(resolve(nested, 'us.billing.invoices'));
    expect(resolve(nested, 'eu.billing.invoices')).not.toBe(resolve(nested, 'us.billing.invoices'));
  });

  it("does not let a module see the host's names, and says how to ask for one", () => {
    const module = createContainer({
      a: asAlias('#mailer'),
      b: asAlias(optional('#mailer', 'none')),
      c: asAlias('#bb'),
    });
    const composed = compose(register(host, { bb: asValue(1) }), { module });
    expect(resolve(composed, 'module.b')).toBe('none');
    expect(thrown(() => resolve(composed, 'module.a'))).toMatchObject({
      path: ['module.a', 'module.mailer'],
      message: expect.stringContaining(`To get the host's, add "mailer": asExternal() to the module.`),
    });
  });

  it("suggests the module's own names", () => {
    const module = createContainer({ a: asAlias('#qeue'), queue: asValue(1, { private: true }) });
    expect(check(compose(empty, { module }))[0].message).toContain('Did you mean "queue"?');
  });

  it('keeps symbols apart for each mount, and reachable if there is only one', () => {
    const [token, hole] = [Symbol('token'), Symbol('hole')];
    const module = createContainer({
      [token]: asFunction(() => ({})),
      [hole]: asExternal(),
      both: asList([ref(token), ref(hole)]),
    });
    const filled = createContainer({ [hole]: asValue(1) });
    const [once, twice] = [compose(filled, { a: module }), compose(filled, { a: module, b: module })];
    expect(resolve(once, 'a.both')[0]).toBe(resolve(once, token));
    expect(resolve(override(once, { [token]: asValue(2) }), 'a.both')).toEqual([2, 1]);
    expect(resolve(twice, 'a.both')[0]).not.toBe(resolve(twice, 'b.both')[0]);
    expect([has(twice, token), check(compose(empty, { a: module })).length]).toEqual([false, 1]);
  });

  it('refuses a taken name and an unusable namespace', () => {
    expect(thrown(() => compose(app, { billing })).problems).toHaveLength(4);
    expect(thrown(() => compose(app, { billing })).code).toBe('DUPLICATE');
    for (const name of ['', 'a.', Symbol('a')])
      expect(thrown(() => compose(empty, { [name]: billing })).message).toContain('cannot be a namespace');
  });

  it("keeps the host's options", async () => {
    const onEvent = vi.fn();
    await start(compose(createContainer({ mailer: asValue(mailer) }, { onEvent }), { billing }));
    expect(onEvent.mock.calls.map(([{ key }]) => key)).toEqual(['billing.invoices']);
  });
});

describe('an external', () => {
  const other = { send() {} };

  it('is filled by the nearest enclosing container, whenever that gets the name', () => {
    const late = register(compose(empty, { shop: compose(empty, { billing }) }), { mailer: asValue(other) });
    const near = compose(createContainer({ mailer: asValue(other) }), { shop: app });
    expect(resolve(late, 'shop.billing.invoices').mailer).toBe(other);
    expect(resolve(near, 'shop.billing.invoices').mailer).toBe(mailer);
  });

  it("can be filled by the host's private service", () => {
    const shop = compose(createContainer({ mailer: asValue(mailer, { private: true }) }), { billing });
    expect(resolve(compose(empty, { shop }), 'shop.billing.invoices').mailer).toBe(mailer);
  });

  it('is bound elsewhere by override', () => {
    const bound = override(register(app, { mail: asValue({ smtp: other }) }), {
      'billing.mailer': asAlias('#mail.smtp'),
    });
    expect(resolve(bound, 'billing.invoices').mailer).toBe(other);
  });

  const ways = {
    compose: (definitions) => [compose(createContainer(definitions), { billing }), 'billing.invoices'],
    register: (definitions) => [register(billing, definitions), 'invoices'],
    override: (definitions) => [override(billing, definitions), 'invoices'],
    'override, twice': (definitions) => [
      override(override(billing, { mailer: asValue(other) }), definitions),
      'invoices',
    ],
    merge: (definitions) => [merge(billing, createContainer(definitions)), 'invoices'],
    'merge, the other way': (definitions) => [merge(createContainer(definitions), billing), 'invoices'],
  };

  it.each(Object.entries(ways))('is filled by %s, and checks what fills it', (_, fill) => {
    expect(resolve(...fill({ mailer: asValue(mailer) })).mailer).toBe(mailer);
    expect(check(fill({ mailer: asValue({}) })[0])).toMatchObject([
      { code: 'NEED', message: expect.stringContaining('send must be a method') },
    ]);
    expect(thrown(() => resolve(...fill({ mailer: asFunction(() => ({})) }))).code).toBe('NEED');
  });

  it('keeps its need under a wrap, which register keeps and override drops', () => {
    const wrapped = wrap(billing, 'mailer', (inner) => ({ inner }));
    const filled = [register, override].map((fill) =>
      resolve(fill(wrapped, { mailer: asValue(mailer) }), 'mailer'),
    );
    expect(filled).toEqual([{ inner: mailer }, mailer]);
    for (const fill of [register, override]) {
      expect(check(fill(wrapped, { mailer: asValue({}) }))[0].message).toMatch(
        /^"mailer" is not what its external needs/,
      );
    }
  });

  it('can be filled only once by register', () => {
    expect(
      thrown(() => register(register(billing, { mailer: asValue(mailer) }), { mailer: asValue(mailer) }))
        .code,
    ).toBe('DUPLICATE');
  });

  it('is MISSING while nothing fills it, unless its need is optional', () => {
    expect(thrown(() => resolve(billing, 'invoices'))).toMatchObject({
      code: 'MISSING',
      path: ['invoices', 'mailer'],
      message: expect.stringMatching(
        /^"mailer" is an external that nothing fills.*Define "mailer" in the host/s,
      ),
    });
    const chain = compose(createContainer({ mailer: asExternal() }), { billing });
    expect([has(billing, 'mailer'), has(chain, 'billing.mailer'), has(app, 'billing.mailer')]).toEqual([
      false,
      false,
      true,
    ]);
    expect(resolve(createContainer({ size: asExternal(v.optional(v.number(), 3)) }), 'size')).toBe(3);
  });

  it('has its need checked by start, even if only scoped services use it', async () => {
    const module = createContainer({
      mailer: asExternal(sends),
      job: asFunction(({ mailer }) => mailer, { lifetime: 'scoped' }),
    });
    await expect(
      start(compose(createContainer({ mailer: asFunction(() => ({})) }), { module })),
    ).rejects.toMatchObject({ code: 'NEED' });
  });

  it('has the lifetime of what fills it', () => {
    const scoped = compose(createContainer({ mailer: asInput() }), { billing });
    expect(check(scoped)).toMatchObject([
      { code: 'CAPTIVE', path: ['billing.invoices', 'billing.mailer', 'mailer'] },
    ]);
  });

  it('has its need on a constructed singleton checked by start, also from a nested module', async () => {
    const inner = createContainer({
      mailer: asExternal(),
      orders: asFunction(({ mailer }) => mailer, { lifetime: 'scoped', need: { mailer: v.string() } }),
    });
    const app = compose(createContainer({ mailer: asFunction(() => 1) }), {
      shop: compose(createContainer({ mailer: asExternal() }), { inner }),
    });
    await expect(start(app)).rejects.toMatchObject({ code: 'NEED' });
  });

  it("follows a child's own version of what fills it", () => {
    const billing = createContainer({ mailer: asExternal() });
    const app = compose(createContainer({ mailer: asValue('real') }), { billing });
    expect(resolve(createChild(app, { mailer: asValue('fake') }), 'billing.mailer')).toBe('fake');
  });
});

describe('a private service', () => {
  it('is visible until its container is composed', () => {
    expect(resolve(billing, 'rate')).toBe(20);
  });

  it('is invisible from outside', () => {
    const attempts = [
      () => resolve(app, 'billing.rate'),
      () => resolve(app, 'billing.rate.x'),
      () => resolve(register(app, { spy: asAlias('#billing.rate') }), 'spy'),
      () => resolve(compose(empty, { app: register(app, { spy: asAlias('#billing.rate') }) }), 'app.spy'),
      () => invoke(app, (services) => services['billing.rate']),
      () => wrap(app, 'billing.rate', () => 1),
      () => createChild(app, { 'billing.rate': asValue(1) }),
    ];
    expect(attempts.map((attempt) => thrown(attempt).code)).toEqual(attempts.map(() => 'PRIVATE'));
    expect(thrown(attempts[0]).message).toBe(
      '"billing.rate" is private to "billing".\n  Use one of its public services.',
    );
    expect([has(app, 'billing.rate'), invoke(app, ({ 'billing.rate': rate = 0 }) => rate)]).toEqual([
      false,
      0,
    ]);
    expect(thrown(() => resolve(app, 'billing.rte')).message).not.toContain('billing.rate');
  });

  it('can be overridden, and stays private', () => {
    const fake = override(app, { 'billing.rate': asValue(0) });
    expect([resolve(fake, 'billing.invoices').rate, has(fake, 'billing.rate')]).toEqual([0, false]);
  });
});

describe('inputs and tags', () => {
  const module = (input) =>
    createContainer({ user: input, who: asFunction(({ user }) => user, { lifetime: 'scoped' }) });
  const whoIs = (container, inputs) =>
    ['a.who', 'b.who'].map((key) => resolve(createScope(container, inputs), key));

  it('share one input among all modules, at any depth', () => {
    const composed = compose(empty, { a: module(asInput()), b: module(asInput()) });
    expect(whoIs(composed, { user: 'u' })).toEqual(['u', 'u']);
    expect(resolve(createScope(compose(empty, { outer: composed }), { user: 'u' }), 'outer.a.who')).toBe('u');
    expect([has(composed, 'user'), has(composed, 'a.user')]).toEqual([true, false]);
    expect(whoIs(override(composed, { user: asValue('fake') }), {})).toEqual(['fake', 'fake']);
  });

  it("apply each module's own schema, and require what any module requires", () => {
    const composed = compose(createContainer({ user: asInput({ optional: true }) }), {
      a: module(asInput({ schema: v.object({ id: v.number() }) })),
      b: module(asInput({ schema: v.object({ name: v.string() }) })),
    });
    expect(whoIs(composed, { user: { id: 1, name: 'n' } })).toEqual([{ id: 1 }, { name: 'n' }]);
    for (const inputs of [{ user: { id: 1 } }, {}])
      expect(thrown(() => createScope(composed, inputs))).toMatchObject({ code: 'INPUT', path: ['user'] });
  });

  it('check an input once where modules declare it alike', () => {
    const accepts = vi.fn(() => true);
    const user = asInput({ schema: v.custom(accepts) });
    createScope(compose(createContainer({ user }), { a: module(user), b: module(user) }), { user: 'u' });
    expect(accepts).toHaveBeenCalledOnce();
  });

  it('dispose an input that a module asks to, once', async () => {
    const close = vi.fn();
    const closing = () => module(asInput({ dispose: close }));
    await dispose(
      createScope(compose(createContainer({ user: asInput() }), { a: closing(), b: closing() }), {
        user: {},
      }),
    );
    expect(close).toHaveBeenCalledOnce();
  });

  it("show modules the host's wrap of an input", () => {
    const composed = compose(empty, { a: module(asInput()), b: module(asInput({ schema: v.string() })) });
    expect(
      whoIs(
        wrap(composed, 'user', (user) => `${user}!`),
        { user: 'u' },
      ),
    ).toEqual(['u!', 'u!']);
  });

  it('refuse an input that the host has as something else', () => {
    for (const user of [asValue(1), asInput({ scope: 'tenant' })]) {
      expect(thrown(() => compose(createContainer({ user }), { a: module(asInput()) }))).toMatchObject({
        code: 'DUPLICATE',
        path: ['user'],
      });
    }
  });

  it('let every module contribute to one list, but for its private services', () => {
    const plugin = (name, options?) => asValue(name, { tags: ['plugin'], ...options });
    const all = asAlias(tagged('plugin'));
    const composed = compose(createContainer({ own: plugin('host'), all }), {
      a: createContainer({ open: plugin('a'), hidden: plugin('hidden', { private: true }), all }),
      b: createContainer({ user: asInput({ tags: ['plugin'] }) }),
    });
    const scope = createScope(composed, { user: 'u' });
    expect([resolve(scope, 'all'), resolve(scope, 'a.all')]).toEqual([
      ['host', 'a', 'u'],
      ['host', 'a', 'hidden', 'u'],
    ]);
  });

  it("apply a module's schema where the host has none, and its requirement where the host has none", () => {
    const hosting = (own, module) =>
      compose(createContainer({ user: asInput(own) }), {
        billing: createContainer({ user: asInput(module) }),
      });
    expect(thrown(() => createScope(hosting({}, { schema: v.string() }), { user: 1 })).code).toBe('INPUT');
    expect(thrown(() => createScope(hosting({ optional: true }, {}))).code).toBe('INPUT');
  });

  it('list a tagged input once, however many modules declare it', () => {
    const user = asInput({ tags: ['context'] });
    const host = createContainer({
      user,
      all: asFunction((all) => all, { args: [tagged('context')], lifetime: 'scoped' }),
    });
    const app = compose(host, { billing: createContainer({ user }) });
    expect(resolve(createScope(app, { user: 'ada' }), 'all')).toEqual(['ada']);
  });
});

describe('merge', () => {
  const both = (a, b) => () => merge(createContainer({ it: a }), createContainer({ it: b }));
  const f = (x) => x;
  const token = Symbol('token');
  class Secret {
    #value;
    constructor(value) {
      this.#value = value;
    }
    reveal() {
      return this.#value;
    }
  }
  const cyclic = () => {
    const self = {};
    return Object.assign(self, { self });
  };

  it('is a flat union', () => {
    expect(
      resolve(merge(createContainer({ a: asAlias('#b') }), empty, createContainer({ b: asValue(1) })), 'a'),
    ).toBe(1);
    expect(check(merge())).toEqual([]);
  });

  it('keeps a module that is reached twice once', () => {
    const module = createContainer({ [token]: asValue(1), list: asList([asAlias(ref(token))]) });
    expect(resolve(merge(compose(host, { module }), compose(empty, { module })), 'module.list')).toEqual([1]);
  });

  it.each([
    () => asValue({ list: [1, Number.NaN], [token]: 1 }),
    () => asFunction(f, { args: [ref('a')], tags: ['t'] }),
    () => asData(Object.assign(Object.create(null), { a: 1 })),
    () => ({ value: 1, factory: 'value' }),
  ])('keeps equal records once (%#)', (make) => {
    expect(has(both(make(), make())(), 'it')).toBe(true);
  });

  it.each([
    [asValue(1), asValue(2)],
    [asValue([]), asValue({})],
    [asValue({ a: undefined }), asValue({})],
    [asValue(new Map([[1, 1]])), asValue(new Map())],
    [asValue(new Secret(1)), asValue(new Secret(2))],
    [asValue({ [token]: 1 }), asValue({ [token]: 2 })],
    [asValue(cyclic()), asValue(cyclic())],
    [asFunction(f), asFunction((x) => x)],
    [asFunction(f), asFunction(f, { lifetime: 'scoped' })],
    [asInput({ schema: v.string() }), asInput({ schema: v.string() })],
  ])('refuses records that differ (%#)', (a, b) => {
    expect(thrown(both(a, b))).toMatchObject({ code: 'DUPLICATE', path: ['it'] });
  });

  it('tells apart equal records that mean different things', () => {
    const module = createContainer({ a: asAlias('#b'), b: asValue(1) });
    const flat = createContainer({ 'module.a': asAlias('#b') });
    expect(thrown(() => merge(compose(empty, { module }), flat)).path).toEqual(['module.a']);
    const wrapped = (value) => wrap(createContainer({ it: asValue(value) }), 'it', f);
    expect(thrown(() => merge(wrapped(1), wrapped(2))).code).toBe('DUPLICATE');
    expect(resolve(merge(wrapped(1), wrapped(1)), 'it')).toBe(1);
  });

  it('keeps the needs of every external with one name', () => {
    const holes = merge(
      ...['send', 'close', 'send'].map((method) =>
        createContainer({ mailer: asExternal({ interface: { methods: [method] } }) }),
      ),
    );
    const fillWith = (value) => check(register(holes, { mailer: asValue(value) })).length;
    expect([{ send() {} }, { close() {} }, { send() {}, close() {} }].map(fillWith)).toEqual([1, 1, 0]);
  });

  it("lets the first container's options win, and adds the others'", () => {
    const [first, second] = [vi.fn(), vi.fn()];
    const factories = { one: { create: (name) => ({ [name]: asFunction(() => 1) }) } };
    const merged = merge(
      empty,
      createContainer({}, { onEvent: first }),
      createContainer({}, { onEvent: second, factories }),
    );
    expect(resolve(register(merged, { it: { factory: 'one' } }), 'it')).toBe(1);
    expect([first.mock.calls.length, second.mock.calls.length]).toEqual([1, 0]);
  });
});
