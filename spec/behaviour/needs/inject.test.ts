import { inject, injectInto, injectSet, validate } from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, expectTypeOf, it, vi } from 'vitest';
import { errorOf } from './support.ts';

const greeter = { greet: () => 'hello' };
const greets = { interface: { methods: ['greet'] } };

describe('inject', () => {
  it('returns a typed copy with the same prototype, and leaves a frozen original alone', () => {
    class Program {
      runs = 0;
    }
    const copy = inject(Object.freeze(new Program()) as Program, 'greeter', greeter);
    copy.runs++;
    expectTypeOf(copy.greeter).toEqualTypeOf(greeter);
    expect(copy).toBeInstanceOf(Program);
    expect(copy).toEqual({ runs: 1, greeter });
  });

  it('copies an object that inherits from a literal', () => {
    expect(inject(Object.create(greeter) as typeof greeter, 'a', 1).greet()).toBe('hello');
  });

  it('shares no nested data, but keeps services and earlier dependencies', () => {
    const original = { state: { seen: [] as number[] }, helpers: [greeter] };
    const store = { count: 0 };
    const copy = inject(inject(original, 'store', store), 'other', 1);
    copy.state.seen.push(1);
    expect(original.state.seen).toEqual([]);
    expect(copy.helpers[0]).toBe(greeter);
    expect(copy.store).toBe(store);
  });

  it('keeps a getter live', () => {
    const original = {
      n: 1,
      get double() {
        return this.n * 2;
      },
    };
    expect(inject(original, 'n', 4).double).toBe(8);
  });

  it("writes to a need's symbol property", () => {
    const slot = Symbol('greeter');
    const copy = inject({ need: { greeter: { ...greets, property: slot } } }, 'greeter', greeter);
    expect(Reflect.get(validate(copy), slot)).toBe(greeter);
    expect(copy).not.toHaveProperty('greeter');
    expectTypeOf(copy).not.toHaveProperty('greeter');
  });

  it('goes through a setter', () => {
    class Program {
      seen: number[] = [];
      set level(level: number) {
        this.seen.push(level);
      }
    }
    expect(inject(new Program(), 'level', 2).seen).toEqual([2]);
  });

  it('treats __proto__ as an ordinary name', () => {
    const copy = inject({}, '__proto__', greeter);
    expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
    expect(Object.entries(copy)).toEqual([['__proto__', greeter]]);
  });

  it('refuses arguments of the wrong type', () => {
    // @ts-expect-error
    expect(errorOf(() => inject(null, 'a', 1)).message).toContain('must be an object, but is null');
    // @ts-expect-error
    expect(errorOf(() => inject({}, undefined, 1)).message).toContain('name of a dependency');
    expect(errorOf(() => injectSet({}, new Map())).message).toContain('must be a plain object');
    // @ts-expect-error
    expect(errorOf(() => injectSet({ need: { a: v.number() }, a: 1 }, { a: '' }, true)).code).toBe('NEED');
  });

  it('refuses cyclic data', () => {
    const state: unknown[] = [];
    state.push(state);
    expect(errorOf(() => inject({ state }, 'a', 1)).code).toBe('LIMIT');
  });
});

describe('validate', () => {
  class Program {
    static need = { greeter: greets };
    need() {
      return { retries: v.optional(v.number(), 3), name: v.string(), cache: { optional: true } };
    }
  }

  it('reports every broken need, which injecting alone does not', () => {
    const error = errorOf(() => validate(injectSet(new Program(), { greeter: {} })));
    expect(error.problems?.map(({ code, path }) => [code, ...path])).toEqual([
      ['NEED', 'Program', 'greeter'],
      ['NEED', 'Program', 'name'],
    ]);
    expect(error.message).toContain('"greeter" is not what "Program" needs');
  });

  it('applies defaults to a copy, and writes nothing for an absent optional dependency', () => {
    const wired = injectSet(new Program(), { greeter, name: 'a' });
    expect({ ...validate(wired) }).toStrictEqual({ greeter, name: 'a', retries: 3 });
    expect(wired).not.toHaveProperty('retries');
  });

  it('does not take what every object inherits for a dependency', () => {
    expect(errorOf(() => validate({ need: { toString: {} } })).message).toContain('it is missing');
  });

  it('refuses a need that is not an object', () => {
    expect(errorOf(() => validate({ need: ['db'] })).message).toContain('must be an object, but is an array');
  });
});

describe('an accessor wrapper', () => {
  const wrap = (injectedValue: unknown) => ({ injectedValue, injectDependency: vi.fn() });

  it('is given the copy and the checked value, and no property is written', () => {
    const port = wrap('80');
    const copy = injectSet({ need: { port: { value: { format: Number } } } }, { port }, true);
    expect(port.injectDependency.mock.calls[0]?.[0]).toBe(copy);
    expect(port.injectDependency.mock.calls[0]?.[1]).toBe(80);
    expect(copy).not.toHaveProperty('port');
  });

  it('has its value checked by a later validate', () => {
    const program = { need: { greeter: greets } };
    expect(() => validate(inject(program, 'greeter', wrap(greeter)))).not.toThrow();
    expect(errorOf(() => validate(inject(program, 'greeter', wrap({})))).message).toContain('greet must be');
  });

  it('is called for each later copy, since it may keep its value outside the object', () => {
    const hidden = new WeakMap<object, unknown>();
    const accessor = { injectedValue: greeter, injectDependency: hidden.set.bind(hidden) };
    expect(hidden.get(validate(inject({}, 'greeter', accessor)))).toBe(greeter);
  });
});

describe('an object that cannot be copied', () => {
  class Counter {
    #count = 0;
    need = { greeter: greets, step: v.number() };
    next() {
      return ++this.#count;
    }
  }

  it.each([
    new Counter(),
    new (class extends Counter {})(),
    new Map(),
    new Date(),
    new (class extends Array {})(),
    () => {},
  ])('is refused with a pointer to injectInto: %o', (object) => {
    for (const action of [
      () => inject(object, 'a', 1),
      () => injectSet(object, {}),
      () => validate(object),
    ]) {
      expect(errorOf(action)).toMatchObject({
        code: 'DEFINITION',
        message: expect.stringContaining('injectInto'),
      });
    }
  });

  it('is not suspected of a class that only has # in its text', () => {
    class Theme {
      colour = '#fff';
      link() {
        return 'see page.#top and the _privateKey';
      }
    }
    expect(inject(new Theme(), 'a', 1).colour).toBe('#fff');
  });

  it('is written in place by injectInto', () => {
    const counter = new Counter();
    expect(injectInto(counter, { greeter, step: 1 })).toBe(counter);
    expect(counter).toMatchObject({ greeter, step: 1 });
    expect(counter.next()).toBe(1);
  });

  it('is untouched if a need is broken or a property is read-only', () => {
    const counter = new Counter();
    expect(errorOf(() => injectInto(counter, { greeter, step: '' })).code).toBe('NEED');
    expect(counter).not.toHaveProperty('greeter');
    const sealed = Object.seal({ a: 1 });
    expect(errorOf(() => injectInto(sealed, { a: 2, b: 2 })).message).toContain('"b": it is read-only');
    expect(sealed.a).toBe(1);
  });
});

describe('an array', () => {
  const pushing = (injectedValue: number) => ({
    injectedValue,
    injectDependency: (target: number[], item: number) => void target.push(item),
  });

  it('is copied, and takes each accessor once', () => {
    const original = [1];
    const longer = inject(original, 'more', pushing(2));
    expect(inject(longer, 'most', pushing(3))).toEqual([1, 2, 3]);
    expect([original, longer]).toEqual([[1], [1, 2]]);
  });
});
