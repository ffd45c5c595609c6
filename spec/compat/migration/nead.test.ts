// nead is not on the npm registry, so only tenon runs here, on definitions in the form that nead's README describes.
import {
  asFactory,
  asList,
  asRegistry,
  asService,
  asValue,
  check,
  compose,
  createContainer,
  inject,
  injectInto,
  injectSet,
  ref,
  register,
  resolve,
  start,
  tagged,
  validate,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';

class Courier {
  declare depot: string;
  declare parcel: string;
  get need() {
    return { depot: { value: { type: 'string' } } } as const;
  }
  deliver() {
    return `from ${this.depot}`;
  }
}

const desk = () => ({ need: { courier: { interface: { methods: ['deliver'] } } } });
const bike = { deliver: () => 'by bike' };

describe("nead's injector, in tenon", () => {
  it('returns a copy from inject and injectSet, and changes the object only in injectInto', () => {
    const original = desk();
    expect(validate(inject(original, 'courier', bike)).courier).toBe(bike);
    expect(injectSet(original, { courier: bike }, true).courier).toBe(bike);
    expect(original).not.toHaveProperty('courier');
    injectInto(original, { courier: bike });
    expect(original).toHaveProperty('courier', bike);
  });

  it('refuses a dependency that lacks a method', () => {
    expect(() => injectSet(desk(), { courier: {} }, true)).toThrow(expect.objectContaining({ code: 'NEED' }));
  });
});

describe("nead's definitions, in tenon", () => {
  it('takes the records of createSet: services, data, sets, registries, lists and factories', async () => {
    const app = await start(
      createContainer({
        config: {
          factory: 'data',
          data: { depots: { north: 'Leeds' } },
          schema: { depots: { type: 'object', properties: { type: 'string' } } },
        },
        courier: {
          factory: 'set',
          items: [
            { name: 'van', object: Courier },
            { name: 'lorry', object: Courier, dependencies: { depot: '##7' } },
          ],
          dependencies: { depot: '#config.depots.north' },
          registry: 'courierRegistry',
          list: 'couriers',
        },
        desk: { object: desk(), singleton: true, dependencies: { courier: '#courier.van' } },
        express: { factory: 'registry', items: { bike, van: '#courier.van' } },
        rota: { factory: 'list', items: [bike, '#courier.lorry'] },
        trips: { factory: 'factory', object: Courier, dependencies: { depot: 'York' } },
      }),
    );
    expect(resolve(app, 'desk').courier.deliver()).toBe('from Leeds');
    expect(resolve(app, 'courierRegistry').get('lorry').deliver()).toBe('from #7');
    expect(resolve(app, 'couriers')).toHaveLength(2);
    expect(resolve(app, 'express').get('van')).toBe(resolve(app, 'courier.van'));
    expect(resolve(app, 'rota').map((one) => one.deliver())).toEqual(['by bike', 'from #7']);
    expect(resolve(app, 'trips').create({ parcel: 'tea' })).toMatchObject({ depot: 'York', parcel: 'tea' });
  });

  it('checks what a list, a registry or a factory provides', () => {
    const needs = (proxy: 'list' | 'registry' | 'factory') =>
      asService({ object: {}, need: { [proxy]: { proxy, interface: { methods: ['deliver'] } } } });
    const wire = (item: object) =>
      createContainer({
        list: asList([item]),
        registry: asRegistry({ item }),
        factory: asFactory({ object: item }),
        a: needs('list'),
        b: needs('registry'),
        c: needs('factory'),
      });
    for (const key of ['a', 'b', 'c'] as const) {
      expect(() => resolve(wire(bike), key)).not.toThrow();
      expect(() => resolve(wire({}), key)).toThrow(expect.objectContaining({ code: 'NEED' }));
    }
  });

  it('composes under a namespace', () => {
    const post = createContainer({ courier: { object: Courier, dependencies: { depot: 'Hull' } } });
    const app = register(compose(createContainer({}), { post }), {
      desk: { object: desk(), dependencies: { courier: '#post.courier' } },
    });
    expect(check(app)).toEqual([]);
    expect(resolve(app, 'desk').courier.deliver()).toBe('from Hull');
  });

  it('calls init only when the definition names it', () => {
    const object = {
      ready: false,
      init() {
        this.ready = true;
      },
    };
    const app = createContainer({
      named: asService({ object, init: 'init' }),
      silent: asService({ object }),
    });
    expect([resolve(app, 'named').ready, resolve(app, 'silent').ready]).toEqual([true, false]);
  });

  it('collects by string tags, and refuses a tag that pushes into a registry', () => {
    const app = createContainer({
      bike: asService({ object: bike, singleton: true, tags: ['courier'] }),
      desk: asService({ object: {}, dependencies: { couriers: tagged('courier') } }),
    });
    expect(resolve(app, 'desk').couriers).toEqual([bike]);
    expect(() =>
      createContainer({ bike: { object: bike, tags: { couriers: { key: 'bike' } } } } as never),
    ).toThrow(expect.objectContaining({ code: 'DEFINITION' }));
  });

  it('takes custom factories and proxies as options of one container', () => {
    const app = createContainer(
      {
        fleet: { factory: 'fleet', size: 2 },
        desk: { object: {}, need: { fleet: { proxy: 'set', interface: { methods: ['steer'] } } } },
      },
      {
        factories: {
          fleet: {
            schema: v.object({ size: v.number() }),
            create: (name, { size }) => ({
              [name]: asValue(new Set(Array.from({ length: size }, () => ({ ...bike })))),
            }),
          },
        },
        proxies: { set: (dependency) => dependency as Set<unknown> },
      },
    );
    expect(resolve(app, 'fleet')).toHaveProperty('size', 2);
    expect(() => resolve(app, 'desk')).toThrow(/steer/);
  });
});

describe('what means something else than in nead', () => {
  const codesOf = (app) => check(app, { strict: true }).map(({ code }) => code);
  const taking = (dependencies, need?) =>
    createContainer({ host: asValue('a'), path: asValue('b'), it: { object: {}, dependencies, need } });

  it('a nested # string is text', () => {
    expect(resolve(taking({ hosts: ['#host'] }), 'it').hosts).toEqual(['#host']);
    expect(codesOf(taking({ hosts: ['#host'] }))).toEqual(['UNSURE']);
    expect(resolve(taking({ hosts: [ref('host')] }), 'it').hosts).toEqual(['a']);
  });

  it('joined references are one name', () => {
    expect(codesOf(taking({ url: '#host#path' }))).toEqual(['MISSING']);
  });

  it('a key of data is optional', () => {
    const codesWith = (port) =>
      codesOf(createContainer({ it: { factory: 'data', data: {}, schema: { port } } }));
    expect([codesWith({ type: 'number' }), codesWith({ type: 'number', required: true })]).toEqual([
      [],
      ['NEED'],
    ]);
  });

  it('null is a value', () => {
    expect(resolve(taking({ n: null }, { n: {} }), 'it').n).toBeNull();
    expect(codesOf(taking({ n: null }, { n: { optional: true, value: { type: 'object' } } }))).toEqual([
      'NEED',
    ]);
  });

  it('a registry has getAll, and an interface hides nothing', () => {
    const registry = resolve(createContainer({ it: asRegistry({ bike }) }), 'it');
    expect([registry.getAll(), registry.getMap, registry.getList]).toEqual([{ bike }, undefined, undefined]);
    expect(injectSet(desk(), { courier: { ...bike, bell: 1 } }, true).courier.bell).toBe(1);
  });
});
