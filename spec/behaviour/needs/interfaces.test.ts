import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { errorOf, faults, received } from './support.ts';

class Greeter {
  name = 'greeter';
  greet() {}
}

const greets = { methods: ['greet'] };

describe('an interface', () => {
  it('is met by own and inherited members, and runs no getter', () => {
    class Loud extends Greeter {
      get volume(): never {
        throw new Error('read');
      }
      set volume(_: never) {}
    }
    const given = new Loud();
    const members = { ...greets, getters: ['name', 'volume'], setters: ['name', 'volume'] };
    expect(received({ interface: members }, given)).toBe(given);
  });

  it('lists every missing member and bad field at once', () => {
    const given = Object.freeze({ greet: 1, port: '', set input(_: unknown) {} });
    const members = {
      methods: ['greet', Symbol.iterator],
      getters: ['input', 'name'],
      setters: ['port', 'name'],
    };
    expect(faults({ value: v.object({ port: v.number() }), interface: members }, given)).toEqual([
      'port must be a number, but is a string',
      'greet must be a method, but is a number',
      '[Symbol(Symbol.iterator)] must be a method, but is missing',
      'input must be readable',
      'name must be readable',
      'port must be writable',
      'name must be writable',
    ]);
  });

  it('is not met by null, even when optional', () => {
    expect(faults({ interface: greets, optional: true }, null)).toHaveLength(1);
    expect(received({ interface: greets, optional: true }, undefined)).toBeUndefined();
  });

  it('binds a default too', () => {
    expect(faults({ interface: greets, value: { default: {} } }, undefined)).toHaveLength(1);
  });
});

describe('the list proxy', () => {
  it('checks each item, and injects the same array', () => {
    const list = [new Greeter()];
    expect(received({ proxy: 'list', interface: greets }, list)).toBe(list);
    expect(faults({ proxy: 'list', interface: greets }, [...list, {}])).toEqual([
      '[1].greet must be a method, but is missing',
    ]);
    expect(faults({ proxy: 'list' }, {})).toEqual(['it must be an array, but is an object']);
  });

  it("gives pure items the schema's output", () => {
    expect(received({ proxy: 'list', value: { format: Number } }, ['1'])).toEqual([1]);
  });

  it("is not made optional by its items' default", () => {
    expect(faults({ proxy: 'list', value: { default: 1 } }, undefined)).toEqual(['it is missing']);
  });
});

describe('the registry proxy', () => {
  const need = { proxy: 'registry', interface: greets };
  const registryOf = (items: unknown) => ({ get() {}, getAll: () => items });

  it.each([
    [{ good: new Greeter(), bad: {} }, 'bad'],
    [new Map(Object.entries({ good: new Greeter(), bad: {} })), 'bad'],
    [[new Greeter(), {}], '[1]'],
  ])('names the item at fault in %o', (items, at) => {
    expect(faults(need, registryOf(items))).toEqual([`${at}.greet must be a method, but is missing`]);
  });

  it('injects the same registry', () => {
    const registry = registryOf({ good: new Greeter() });
    expect(received(need, registry)).toBe(registry);
  });

  it('refuses what is no registry', () => {
    expect(faults(need, new Map())).toEqual(['getAll must be a method, but is missing']);
    expect(faults(need, registryOf(undefined))).toHaveLength(1);
  });
});

describe('the factory proxy', () => {
  const need = { proxy: 'factory', interface: { ...greets, getters: ['name'] } };

  class Factory {
    #prototype: object;
    constructor(prototype: object) {
      this.#prototype = prototype;
    }
    create(fields?: object) {
      return Object.assign(Object.create(this.#prototype), fields);
    }
    getObjectPrototype() {
      return this.#prototype;
    }
  }

  it("checks the prototype's methods at once", () => {
    expect(faults(need, new Factory({}))).toEqual(['prototype.greet must be a method, but is missing']);
    expect(faults(need, {})).toHaveLength(2);
  });

  it('checks each product when it is created', () => {
    const factory = received(need, new Factory(Greeter.prototype)) as Factory;
    expect(factory.getObjectPrototype()).toBe(Greeter.prototype);
    expect(factory.create({ name: 'Ada' })).toBeInstanceOf(Greeter);
    expect(errorOf(() => factory.create())).toMatchObject({
      code: 'NEED',
      path: ['object', 'dependency'],
      message: expect.stringContaining('product.name must be readable'),
    });
  });
});

describe('the direct proxy', () => {
  it('tests the dependency itself', () => {
    const greeter = new Greeter();
    expect(received({ proxy: 'direct', interface: greets }, greeter)).toBe(greeter);
    expect(faults({ proxy: 'direct', interface: greets }, {})).toHaveLength(1);
    expect(received({ proxy: 'direct', value: { default: 3 } }, undefined)).toBe(3);
  });
});
