import {
  asClass,
  asData,
  asFactory,
  asFunction,
  asInput,
  asList,
  asRegistry,
  asService,
  asValue,
  check,
  createContainer,
  createScope,
  override,
  resolve,
  start,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { errorOf } from './support.ts';

class Greeter {
  greet() {
    return 'hello';
  }
}

const greets = { interface: { methods: ['greet'] } };
const taking = ({ dependency }: { dependency: unknown }) => ({ dependency });

describe('the needs of a class or function', () => {
  it('list every missing method and bad field before the constructor runs', () => {
    const built = vi.fn();
    class Mailer {
      static need = {
        transport: { interface: { methods: ['send', 'close'] } },
        config: v.object({ smtp: v.object({ port: v.number(), host: v.string() }) }),
      };
      constructor({ transport, config }: { transport: unknown; config: unknown }) {
        built(transport, config);
      }
    }
    const app = createContainer({
      mailer: asClass(Mailer),
      transport: asClass(Greeter),
      config: asFunction(() => ({ smtp: { port: 'hunter2' } })),
    });
    const error = errorOf(() => resolve(app, 'mailer'));
    expect(error.problems?.map(({ code, path }) => [code, ...path])).toEqual([
      ['NEED', 'mailer', 'transport'],
      ['NEED', 'mailer', 'config'],
    ]);
    for (const text of [
      'send must be',
      'close must be',
      'smtp.port must be a number',
      'smtp.host is missing',
    ]) {
      expect(error.message).toContain(text);
    }
    expect(error.message).not.toContain('hunter2');
    expect(built).not.toHaveBeenCalled();
  });

  it("come from a function's need, and from the option, which wins key by key", () => {
    const make = Object.assign(({ a, b }: { a: unknown; b: unknown }) => [a, b], {
      need: { a: z.string().transform(Number), b: v.number() },
    });
    const app = createContainer({
      pair: asFunction(make, { need: { b: v.pipe(v.string(), v.toUpperCase()) } }),
      a: asValue('1'),
      b: asValue('b'),
    });
    expect(resolve(app, 'pair')).toEqual([1, 'B']);
  });

  it('apply to positional parameters', () => {
    const app = createContainer({
      next: asFunction((port: unknown) => [port], { need: { port: { value: { format: Number } } } }),
      port: asValue('80'),
    });
    expect(resolve(app, 'next')).toEqual([80]);
  });

  it('give a default for a dependency that is not defined', () => {
    const make = ({ retries, cache }: { retries?: number; cache?: unknown }) => [retries, cache];
    const need = { retries: v.optional(v.number(), 3), cache: { optional: true } };
    expect(resolve(createContainer({ job: asFunction(make, { need }) }), 'job')).toEqual([3, undefined]);
  });

  it('bind a fake, which is injected as itself', () => {
    const app = createContainer({
      user: asFunction(taking, { need: { dependency: { ...greets, value: v.object({}) } } }),
      dependency: asFunction((): object => new Greeter()),
    });
    const fake = { greet() {} };
    expect(resolve(override(app, { dependency: asValue(fake) }), 'user').dependency).toBe(fake);
    expect(errorOf(() => resolve(override(app, { dependency: asValue({}) }), 'user')).code).toBe('NEED');
  });
});

describe('check and start', () => {
  it('check reports needs on values and data, and builds nothing', () => {
    const built = vi.fn();
    const app = createContainer({
      user: asFunction(
        ({ greeter, config }: { greeter: unknown; config: unknown }) => built(greeter, config),
        {
          need: { greeter: greets, config: z.object({ port: z.number() }) },
        },
      ),
      greeter: asValue({}),
      config: asData({ port: '' }),
    });
    expect(check(app).map(({ code, path }) => [code, ...path])).toEqual([
      ['NEED', 'user', 'greeter'],
      ['NEED', 'user', 'config'],
    ]);
    expect(built).not.toHaveBeenCalled();
  });

  it("start checks a scoped service's needs on singletons", async () => {
    const app = createContainer({
      user: asFunction(taking, { lifetime: 'scoped', need: { dependency: greets } }),
      dependency: asFunction(async () => ({})),
    });
    await expect(start(app)).rejects.toMatchObject({ code: 'NEED', path: ['user', 'dependency'] });
  });

  it('checks a singleton once, and an input in every scope', async () => {
    const [onShared, onInput] = [vi.fn(), vi.fn()];
    class Handler {
      get need() {
        return { shared: { value: { validate: onShared } }, input: { value: { validate: onInput } } };
      }
    }
    const app = createContainer({
      handler: asService({ object: Handler, lifetime: 'scoped' }),
      shared: asClass(Greeter),
      input: asInput<number>(),
    });
    await start(app);
    for (let round = 0; round < 300; round++) resolve(createScope(app, { input: 1 }), 'handler');
    expect(onShared).toHaveBeenCalledTimes(1);
    expect(onInput).toHaveBeenCalledTimes(300);
  });

  it('checks a value once, for a class too', async () => {
    const validate = vi.fn();
    const app = createContainer({
      user: asFunction(taking, { lifetime: 'scoped', need: { dependency: { value: { validate } } } }),
      dependency: asValue(greets),
    });
    await start(app);
    for (let round = 0; round < 300; round++) resolve(createScope(app), 'user');
    expect(validate).toHaveBeenCalledTimes(1);
  });

  it('does not remember a failure as a pass', () => {
    const app = createContainer({
      user: asFunction(taking, { lifetime: 'transient', need: { dependency: greets } }),
      dependency: asFunction(() => ({})),
    });
    for (const _ of [1, 2]) expect(errorOf(() => resolve(app, 'user')).code).toBe('NEED');
  });
});

describe('asService', () => {
  const greeter = asClass(Greeter);

  it('fills a need by name, into a symbol property', () => {
    const slot = Symbol('greeter');
    class Program {
      need() {
        return { greeter: { ...greets, property: slot }, cache: { optional: true } };
      }
    }
    const app = createContainer({ program: asService({ object: Program }), greeter });
    expect(resolve(app, 'program')).toBeInstanceOf(Program);
    expect({ ...resolve(app, 'program') }).toStrictEqual({ [slot]: resolve(app, 'greeter') });
  });

  it('only checks a need that takes a constructed object to read', () => {
    class Program {
      #need = { greeter: greets };
      get need() {
        return this.#need;
      }
    }
    const app = createContainer({
      unfilled: asService({ object: Program }),
      filled: asService({ object: Program, dependencies: { greeter: '#greeter' } }),
      greeter,
    });
    expect(errorOf(() => resolve(app, 'unfilled'))).toMatchObject({
      code: 'NEED',
      path: ['unfilled', 'greeter'],
    });
    expect(resolve(app, 'filled')).toHaveProperty('greeter', resolve(app, 'greeter'));
  });

  it('evaluates a need at injection time, under the option', () => {
    class Ticket {
      static serial = 0;
      need() {
        return { serial: { value: { default: Ticket.serial } }, kind: v.never() };
      }
    }
    const app = createContainer({
      ticket: asService({
        object: Ticket,
        lifetime: 'transient',
        need: { kind: v.optional(v.string(), 'day') },
      }),
    });
    for (const serial of [1, 2]) {
      Ticket.serial = serial;
      expect(resolve(app, 'ticket')).toEqual({ serial, kind: 'day' });
    }
  });

  it('copies an object and its nested data for each instance', () => {
    const object = { seen: [] as number[] };
    const app = createContainer({ log: asService({ object, lifetime: 'transient' }) });
    resolve(app, 'log').seen.push(1);
    expect([resolve(app, 'log').seen, object.seen]).toEqual([[], []]);
  });

  it('with singleton is the object itself, unless something is injected', () => {
    const object = { need: { cache: { optional: true } } };
    const map = new Map();
    const app = createContainer({
      bare: asService({ object, singleton: true }),
      map: asService({ object: map, singleton: true }),
      type: asService({ object: Greeter, singleton: true }),
      wired: asService({ object, singleton: true, dependencies: { level: 1 } }),
    });
    expect(resolve(app, 'bare')).toBe(object);
    expect(resolve(app, 'map')).toBe(map);
    expect(resolve(app, 'type')).toBe(Greeter);
    expect(resolve(app, 'wired')).toHaveProperty('level', 1);
    expect(object).not.toHaveProperty('level');
  });

  it('refuses to copy a Map, naming the service once', () => {
    const error = errorOf(() =>
      resolve(createContainer({ cache: asService({ object: new Map() }) }), 'cache'),
    );
    expect(error).toMatchObject({ code: 'DEFINITION', path: ['cache'] });
    expect(error.message).toContain('injectInto');
  });

  it('checks and sets the value inside an accessor wrapper', async () => {
    const wrapper = { injectedValue: new Greeter(), injectDependency: vi.fn() };
    const app = createContainer({
      program: asService({ object: { need: { greeter: greets } } }),
      greeter: asValue(wrapper),
    });
    expect(check(app)).toEqual([]);
    await start(app);
    expect(wrapper.injectDependency).toHaveBeenCalledExactlyOnceWith(
      resolve(app, 'program'),
      wrapper.injectedValue,
    );
  });
});

describe('proxies in a container', () => {
  const needing = (proxy: string) => asFunction(taking, { need: { dependency: { proxy, ...greets } } });

  it("check a list's and a registry's items", () => {
    const list = createContainer({ user: needing('list'), dependency: asList([Greeter, {}]) });
    expect(errorOf(() => resolve(list, 'user')).message).toContain('[1].greet must be a method');
    const registry = createContainer({
      user: needing('registry'),
      dependency: asRegistry({ a: Greeter, b: {} }),
    });
    expect(errorOf(() => resolve(registry, 'user')).message).toContain('b.greet must be a method');
  });

  it("check a factory's prototype, and then its products", () => {
    const wrong = createContainer({ user: needing('factory'), dependency: asFactory({ object: class {} }) });
    expect(errorOf(() => resolve(wrong, 'user')).message).toContain('prototype.greet must be a method');
    const app = createContainer({ user: needing('factory'), dependency: asFactory({ object: Greeter }) });
    const factory = resolve(app, 'user').dependency as { create(extra?: object): Greeter };
    expect(factory.create().greet()).toBe('hello');
    expect(errorOf(() => factory.create({ greet: 1 })).message).toContain('product.greet must be a method');
  });

  it("check a factory's extra dependencies against its product's needs", () => {
    const object = { need: { name: v.string() } };
    const app = createContainer({ cards: asFactory({ object, dependencies: { name: 'Ada' } }) });
    expect(resolve(app, 'cards').create()).toHaveProperty('name', 'Ada');
    expect(errorOf(() => resolve(app, 'cards').create({ name: 1 })).code).toBe('NEED');
  });

  it('check an extra afresh each time, also in place of a singleton', () => {
    const object = { need: { style: v.object({ size: v.number() }) } };
    const cards = resolve(
      createContainer({ cards: asFactory({ object }), style: asValue({ size: 1 }) }),
      'cards',
    );
    const style = { size: 2 };
    cards.create({ style });
    style.size = 3;
    expect(cards.create({ style })).toHaveProperty('style.size', 3);
  });

  it('can be added to one container', () => {
    const definitions = {
      user: needing('members'),
      dependency: asValue({ members: new Set([new Greeter(), {}]) }),
    };
    const proxies = { members: (team: { members: Set<object> }) => team.members };
    expect(check(createContainer(definitions, { proxies }))[0]?.message).toContain(
      '[1].greet must be a method',
    );
    expect(errorOf(() => resolve(createContainer(definitions), 'user')).message).toContain(
      'unknown proxy "members"',
    );
  });
});

describe('the path of an error names the service once', () => {
  const cyclic: unknown[] = [];
  cyclic.push(cyclic);
  const late = { value: { format: async () => 1 } };
  const withField = (need: unknown) =>
    class {
      need = need;
    };

  it.each<[string, string, unknown]>([
    ['a malformed need option', 'DEFINITION', asFunction(() => 1, { need: { a: 1 as never } })],
    [
      'a malformed static need',
      'DEFINITION',
      asFunction(Object.assign(() => 1, { need: { a: 1 } }) as never),
    ],
    ['a malformed need on the instance', 'DEFINITION', asService({ object: withField({ a: 1 }) })],
    ['a need that is no object', 'DEFINITION', asService({ object: withField(1) })],
    [
      'a promise from a check',
      'DEFINITION',
      asService({ object: { need: { a: late } }, dependencies: { a: 1 } }),
    ],
    ['a cyclic object', 'LIMIT', asService({ object: { cyclic } })],
    ['cyclic data', 'LIMIT', asData(cyclic)],
  ])('for %s', (_name, code, definition) => {
    const error = errorOf(() => resolve(createContainer({ service: definition as never }), 'service'));
    expect(error).toMatchObject({ code, path: ['service'] });
  });
});

describe('the schema of asData', () => {
  const dataOf = (data: unknown, schema: unknown): unknown =>
    resolve(createContainer({ config: asData(data, { schema: schema as never }) }), 'config');

  it('may be a literal, a map, or from zod', () => {
    const port = { type: 'number', default: 80 };
    for (const schema of [{ port }, { properties: { port } }, z.object({ port: z.number().default(80) })]) {
      expect(dataOf({}, schema)).toEqual({ port: 80 });
      expect(errorOf(() => dataOf({ port: '' }, schema)).message).toContain('port must be a number');
    }
    expect(dataOf(['1'], { items: { format: Number } })).toEqual([1]);
  });

  it('may be a map with a field called type', () => {
    expect(dataOf({}, { type: { default: 'pg' } })).toEqual({ type: 'pg' });
  });

  it('gives a frozen copy with defaults, and keeps the instances inside', () => {
    const given = { greeter: new Greeter(), hosts: ['a'] };
    const data = dataOf(given, { greeter: { type: Greeter }, port: { default: 80 } }) as typeof given;
    expect(data).toEqual({ ...given, port: 80 });
    expect(data.greeter).toBe(given.greeter);
    expect([data.hosts, given.hosts, given.greeter].map(Object.isFrozen)).toEqual([true, false, false]);
  });
});
