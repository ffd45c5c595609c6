import {
  asAlias,
  asChoice,
  asClass,
  asData,
  asFactory,
  asFunction,
  asInput,
  asList,
  asRegistry,
  asService,
  asSet,
  asValue,
  check,
  createContainer,
  createScope,
  dispose,
  has,
  lazy,
  ref,
  register,
  resolve,
  resolveAsync,
  start,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

const only = (definition, more = {}) => resolve(createContainer({ ...more, it: definition }), 'it');
const fresh = (options?) => asFunction(() => ({}), options);

describe('asValue and asFunction', () => {
  it.each([undefined, null, 0, '', false])('treat %j as present, and build it once', (value) => {
    for (const lifetime of ['singleton', 'scoped']) {
      const make = vi.fn(() => value);
      const app = createContainer({
        made: asFunction(make, { lifetime }),
        value: asValue(value),
        both: asFunction((...all) => all, { args: ['#made', '#value', '#made'], lifetime: 'transient' }),
      });
      const scope = createScope(app);
      expect([resolve(scope, 'both'), resolve(scope, 'made')]).toEqual([[value, value, value], value]);
      expect(make).toHaveBeenCalledOnce();
    }
  });

  it('inject a promise value and any other thenable untouched', async () => {
    const thenable = Object.fromEntries([['then', vi.fn()]]);
    const promise = Promise.resolve(1);
    const app = createContainer({
      slow: asFunction(async () => 1),
      promise: asValue(promise),
      query: asFunction(({ slow }) => slow && thenable),
      job: asClass(class extends Promise {}, { args: [() => {}] }),
      all: asFunction((...all) => all, { args: ['#promise', '#query', '#job'], lifetime: 'transient' }),
    });
    const [first, second, third] = await resolveAsync(app, 'all');
    expect([first === promise, second === thenable, third instanceof Promise]).toEqual([true, true, true]);
    expect(thenable.then).not.toHaveBeenCalled();
  });

  it('leave a value unfrozen and uncopied', () => {
    const value = { inner: ref('gone') };
    expect(only(asValue(value))).toBe(value);
    expect(Object.isFrozen(value)).toBe(false);
  });

  it('call a factory with no this', () => {
    expect(
      only(
        asFunction(
          function (this: unknown) {
            return this;
          },
          { lifetime: 'transient' },
        ),
      ),
    ).toBeUndefined();
  });
});

describe('calls and init', () => {
  const recorder = () => ({
    log: [],
    note(...args) {
      this.log.push(args);
    },
    async slowly(text) {
      await null;
      this.log.push(text);
    },
  });

  it('run in order after construction, with references', () => {
    const calls = [{ method: 'note', args: ['#one', 2] }, { method: 'note' }];
    expect(
      only(asFunction(recorder, { calls, init: (it) => it.note('init') }), { one: asValue(1) }).log,
    ).toEqual([[1, 2], [], ['init']]);
  });

  it('are each awaited before the next, and before the service is handed out', async () => {
    const calls = [
      { method: 'slowly', args: ['first'] },
      { method: 'note', args: [2] },
    ];
    const app = createContainer({
      it: asFunction(async () => recorder(), { calls, init: 'slowly' }),
      seen: asFunction(({ it }) => [...it.log]),
    });
    expect(await resolveAsync(app, 'seen')).toEqual(['first', [2], undefined]);
  });

  it('name a method that is not there', () => {
    expect(thrown(() => only(asFunction(() => undefined, { init: 'open' })))).toMatchObject({
      code: 'DEFINITION',
      path: ['it'],
      message: '"it" has no method "open".',
    });
  });
});

describe('asAlias', () => {
  it('gives what its reference gives, with its lifetime', () => {
    const app = createContainer({
      ...Object.fromEntries(
        ['singleton', 'scoped', 'transient'].flatMap((lifetime) => [
          [lifetime, fresh({ lifetime })],
          [`${lifetime}Alias`, asAlias(`#${lifetime}`)],
        ]),
      ),
    });
    const [a, b] = [createScope(app), createScope(app)];
    expect(resolve(a, 'singletonAlias')).toBe(resolve(app, 'singleton'));
    expect(resolve(a, 'scopedAlias')).toBe(resolve(a, 'scoped'));
    expect(resolve(b, 'scopedAlias')).not.toBe(resolve(a, 'scoped'));
    expect(resolve(a, 'transientAlias')).not.toBe(resolve(a, 'transientAlias'));
  });
});

describe('asData', () => {
  const schema = v.object({ port: v.optional(v.number(), 80), db: v.object({ hosts: v.array(v.string()) }) });

  it('is a checked, defaulted, deeply frozen copy', () => {
    const data = { db: { hosts: ['a'] } };
    const app = createContainer({ config: asData(data, { schema }) });
    data.db.hosts.push('later');
    expect(resolve(app, 'config')).toEqual({ port: 80, db: { hosts: ['a'] } });
    expect([Object.isFrozen(resolve(app, 'config.db.hosts')), Object.isFrozen(data.db)]).toEqual([
      true,
      false,
    ]);
  });

  it('lists every bad field, without its value', () => {
    expect(thrown(() => only(asData({ port: 'secret', db: { hosts: [7] } }, { schema })))).toMatchObject({
      code: 'NEED',
      path: ['it'],
      message:
        '"it" does not fit its schema:\n  port must be a number, but is a string\n  db.hosts[0] must be a string, but is a number',
    });
  });

  it('checks a service inside it without copying it, while data inside it gets defaults', () => {
    const sized = v.object({ size: v.optional(v.number(), 5) });
    const [map, schema] = [new Map(), v.object({ all: v.array(sized), extra: v.optional(sized, {}) })];
    const data = only(asData({ all: [ref('map'), ref('plain')] }, { schema }), {
      map: asValue(map),
      plain: asValue({}),
    });
    expect([data.all[0] === map, data.all[1], data.extra]).toEqual([true, { size: 5 }, { size: 5 }]);
  });

  it('holds the services that ref() names, without copying or freezing them', () => {
    const service = { count: 0 };
    const data = only(asData({ list: [ref('service'), '#service'], plain: { a: 1 } }), {
      service: asFunction(() => service),
    });
    expect(data).toEqual({ list: [service, '#service'], plain: { a: 1 } });
    expect([data.list[0] === service, Object.isFrozen(service), Object.isFrozen(data.list)]).toEqual([
      true,
      false,
      true,
    ]);
  });
});

describe('an item', () => {
  class Plain {
    constructor({ one }) {
      this.one = one;
    }
  }
  class Needy {
    get need() {
      return { one: v.number() };
    }
  }
  const f = () => 1;
  const items = ['#one', '##one', asFunction(() => 2), Plain, Needy, f, { factory: 'value' }];
  const expected = [1, '#one', 2, { one: 1 }, { one: 1 }, f, { factory: 'value' }];
  const more = { one: asValue(1) };

  it('is a reference, a definition, a class or any other value', () => {
    expect(only(asList(items), more)).toEqual(expected);
    expect(Object.values(only(asRegistry(items), more).getAll())).toEqual(expected);
    expect(items.map((item) => only(asChoice('#one', { 1: item }), more))).toEqual(expected);
  });

  it('is awaited and disposed like any service', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      list: asList([asFunction(async () => open('a')), asFunction(() => open('b'))]),
    });
    expect(resolve(await start(app), 'list').map(({ name }) => name)).toEqual(['a', 'b']);
    await dispose(app);
    expect(closed.sort()).toEqual(['a', 'b']);
  });
});

describe('asList', () => {
  it('is a frozen array, from an array or an object', () => {
    const list = only(asList({ b: 1, a: 2 }));
    expect([list, Object.isFrozen(list)]).toEqual([[1, 2], true]);
  });

  const parts = {
    singleton: fresh(),
    scoped: fresh({ lifetime: 'scoped' }),
    transient: fresh({ lifetime: 'transient' }),
    tenant: fresh({ lifetime: 'scoped', scope: 'tenant' }),
    region: fresh({ lifetime: 'scoped', scope: 'region' }),
    job: asInput({ scope: 'job', optional: true }),
  };

  it.each([
    [['#singleton'], 1],
    [[lazy('#singleton')], 1],
    [['#singleton', '#tenant'], 2],
    [['#tenant', '#scoped'], 4],
    [[lazy('#scoped')], 4],
    [['#scoped', '#transient'], 8],
    [[lazy('#transient')], 8],
    [['#tenant', '#region'], 8],
    [['#job'], 8],
  ])('takes the shortest lifetime of its parts (%#)', (items, distinct) => {
    const region = createScope(createContainer({ ...parts, list: asList(items) }), {}, { name: 'region' });
    const twice = (make) => [make(), make()].flat();
    const lists = twice(() => {
      const tenant = createScope(region, {}, { name: 'tenant' });
      return twice(() => {
        const request = createScope(tenant);
        return twice(() => ({ list: resolve(request, 'list') }));
      });
    });
    expect(new Set(lists.map(({ list }) => list)).size).toBe(distinct);
  });

  it('keeps a lazy that can be called', () => {
    const [get] = resolve(createContainer({ one: asValue(1), list: asList([lazy('#one')]) }), 'list');
    expect(get()).toBe(1);
  });
});

describe('asRegistry', () => {
  const items = { card: 1, cash: undefined };

  it('gives its items by key', () => {
    const registry = only(asRegistry(items));
    expect([registry.get('card'), registry.get('cash'), registry.keys(), registry.getAll()]).toEqual([
      1,
      undefined,
      ['card', 'cash'],
      items,
    ]);
    expect(['cash', 'toString'].map(registry.has)).toEqual([true, false]);
    expect([registry, registry.getAll()].every(Object.isFrozen)).toBe(true);
  });

  it.each([
    ['paymentGatewayRegistry', undefined, 'payment gateway'],
    ['shop.payment_gateway_registry', undefined, 'payment gateway'],
    ['registry', undefined, 'item'],
    [Symbol('s'), undefined, 'item'],
    ['gateways', 'till', 'till'],
  ])('names the type of item and lists the keys for an unknown one (%s)', (key, type, named) => {
    const error = thrown(() =>
      resolve(createContainer({ [key]: asRegistry(items, { type }) }), key).get('gold'),
    );
    expect(error).toMatchObject({ code: 'MISSING', path: [key] });
    expect(error.message).toContain(` has no ${named} "gold".\n  Its keys are: "card", "cash".`);
  });
});

describe('asFactory', () => {
  class Mail {}

  it('creates a fresh object from its dependencies overlaid by the extra ones', () => {
    const factory = only(asFactory({ object: Mail, dependencies: { from: '#sender', to: 'nobody' } }), {
      sender: asValue('shop'),
    });
    expect([factory.create(), factory.create({ to: '#sender' })]).toEqual([
      { from: 'shop', to: 'nobody' },
      { from: 'shop', to: '#sender' },
    ]);
    expect(factory.create()).toBeInstanceOf(Mail);
    expect(factory.getObjectPrototype()).toBe(Mail.prototype);
  });

  it('is scoped if a dependency is', () => {
    const app = createContainer({
      user: asInput(),
      mails: asFactory({ object: Mail, dependencies: { to: '#user' } }),
    });
    expect(['a', 'b'].map((user) => resolve(createScope(app, { user }), 'mails').create().to)).toEqual([
      'a',
      'b',
    ]);
  });

  it("leaves a need that no service fills to create's extra dependencies", () => {
    const object = { need: { name: v.string(), db: v.string() } };
    const app = createContainer({ db: asValue('the db'), factory: asFactory({ object }) });
    expect(resolve(app, 'factory').create({ name: 'ada' })).toMatchObject({ name: 'ada', db: 'the db' });
    expect(check(createContainer({ db: asValue('the db'), it: asService({ object }) }))).toMatchObject([
      { code: 'MISSING', path: ['it', 'name'] },
    ]);
  });
});

describe('asSet', () => {
  class Greeter {}
  const shared = { kind: 'shared' };
  const options = {
    object: Greeter,
    dependencies: { word: '#word', mark: '!' },
    registry: 'registry',
    list: 'list',
  };
  const items = { friend: { dependencies: { mark: '?' } }, stranger: { object: shared, singleton: true } };

  it.each([[items], [Object.entries(items).map(([name, item]) => ({ name, ...item }))]])(
    'defines a service per item, a registry and a list',
    (given) => {
      const app = createContainer({ word: asValue('hi'), greeter: asSet({ ...options, items: given }) });
      const all = [resolve(app, 'greeter.friend'), resolve(app, 'greeter.stranger')];
      expect(all).toEqual([
        { word: 'hi', mark: '?' },
        { kind: 'shared', word: 'hi', mark: '!' },
      ]);
      expect(resolve(app, 'list')[0]).toBe(all[0]);
      expect(resolve(app, 'registry').get('stranger')).toBe(all[1]);
      expect([has(app, 'greeter'), shared]).toEqual([false, { kind: 'shared' }]);
    },
  );

  it('refuses a name that is taken, also by another of its items', () => {
    const twice = asSet({ object: Greeter, items: [{ name: 'a' }, { name: 'a' }] });
    expect(thrown(() => createContainer({ set: twice }))).toMatchObject({
      code: 'DUPLICATE',
      path: ['set.a'],
    });
    expect(
      thrown(() => createContainer({ list: asValue(1), set: asSet({ items: {}, list: 'list' }) })).code,
    ).toBe('DUPLICATE');
    expect(thrown(() => createContainer({ [Symbol('set')]: asSet({ items: {} }) })).message).toContain(
      'its key must be a string',
    );
  });

  it('keeps its registry and list out of start when its items are', async () => {
    const init = vi.fn();
    await start(
      createContainer({
        set: asSet({ items: { a: {} }, object: Greeter, init, eager: false, list: 'l', registry: 'r' }),
      }),
    );
    expect(init).not.toHaveBeenCalled();
  });
});

describe('asChoice', () => {
  it('builds only the chosen item, under start too, whether written in place or referred to', async () => {
    const { open, opened } = ledger();
    const service = (name, options?) => asFunction(async () => open(name), options);
    const app = createContainer({
      kind: asFunction(async () => 'disk'),
      store: asChoice('#kind', {
        s3: service('s3'),
        disk: service('disk'),
        redis: '#redis',
        warm: '#warm',
        path: '#settings.name',
      }),
      redis: service('redis'),
      warm: service('warm', { eager: true }),
      settings: service('settings'),
    });
    expect(resolve(await start(app), 'store').name).toBe('disk');
    expect(opened.sort()).toEqual(['disk', 'settings', 'warm']);
  });

  it('has start build an item that was not chosen if a request needs it', async () => {
    const app = createContainer({
      kind: asValue('a'),
      pool: asFunction(async () => 'pool'),
      store: asChoice('#kind', { a: 1, b: '#pool' }),
      repo: asFunction(({ pool }) => pool, { lifetime: 'scoped' }),
    });
    expect(resolve(createScope(await start(app)), 'repo')).toBe('pool');
  });

  it('chooses for each scope when it is driven by an input', () => {
    const app = createContainer({ paid: asInput(), plan: asChoice('#paid', { true: 'pro', false: 'free' }) });
    expect([true, false].map((paid) => resolve(createScope(app, { paid }), 'plan'))).toEqual(['pro', 'free']);
    expect(thrown(() => resolve(createScope(app, { paid: ['true'] }), 'plan')).code).toBe('MISSING');
  });

  it('is checked against known data, listing the keys and not the value', () => {
    expect(
      check(createContainer({ kind: asValue('secret'), store: asChoice('#kind', { a: 1, b: 2 }) })),
    ).toEqual([
      {
        code: 'MISSING',
        path: ['store'],
        message:
          '"store" chooses by a string that is the key of none of its items.\n  Its keys are: "a", "b".',
      },
    ]);
  });

  it('needs the settings only of the chosen item, but right wiring in all', () => {
    const store = (setting) => asList([asService({ object: {}, dependencies: { setting } })]);
    const paths = (kind, s3) =>
      check(
        createContainer({
          config: asData({ kind, dir: '/' }),
          store: asChoice('#config.kind', { disk: store('#config.dir'), s3: store(s3) }),
        }),
      ).map(({ path }) => path.at(-1));
    expect([paths('disk', '#config.bucket'), paths('s3', '#config.bucket'), paths('disk', '#gone')]).toEqual([
      [],
      ['config.bucket'],
      ['gone'],
    ]);
  });
});

describe('a custom factory', () => {
  const pair = {
    schema: v.object({ size: v.optional(v.number(), 2) }),
    create: (name, { size }) => ({
      [name]: asAlias(`#${name}Size`),
      [`${name}Size`]: { factory: 'value', value: size },
    }),
  };
  const app = createContainer({ a: { factory: 'pair' } }, { factories: { pair } });
  const withFactory = (create) => () =>
    createContainer({ it: { factory: 'mine' } }, { factories: { mine: { create } } });

  it('adds a tag to its container and to those derived from it', () => {
    expect([resolve(app, 'a'), resolve(register(app, { b: { factory: 'pair', size: 3 } }), 'b')]).toEqual([
      2, 3,
    ]);
    expect(thrown(() => createContainer({ a: { factory: 'pair' } })).code).toBe('DEFINITION');
    expect(thrown(() => register(app, { b: { factory: 'piar' } })).message).toContain('Did you mean "pair"?');
  });

  it('has its options checked', () => {
    expect(thrown(() => register(app, { b: { factory: 'pair', size: 'x' } })).message).toBe(
      '"b" has wrong options:\n  size must be a number, but is a string',
    );
  });

  it('is named when it throws, returns no definitions or never ends', () => {
    const cause = new Error('no');
    expect(
      thrown(
        withFactory(() => {
          throw cause;
        }),
      ),
    ).toMatchObject({ code: 'DEFINITION', path: ['it'], cause });
    expect(thrown(withFactory(() => 1)).message).toBe(
      '"it" could not be defined by the factory "mine", which returned a number.',
    );
    expect(thrown(withFactory((name) => ({ [name]: { factory: 'mine' } }))).code).toBe('LIMIT');
  });

  it('must have create, and a name of its own', () => {
    expect(thrown(withFactory(1)).message).toBe(
      'The factory "mine" needs "create" to be a function, but it is a number.',
    );
    expect(thrown(() => createContainer({}, { factories: { set: pair } })).message).toBe(
      'The factory "set" is built in.',
    );
  });
});
