import {
  asClass,
  asFunction,
  asInput,
  asList,
  asService,
  asSet,
  asValue,
  check,
  createContainer,
  createScope,
  fromModules,
  provides,
  resolve,
  withDefaults,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { thrown } from '../../support/errors.ts';

class Basket {}
const scoped = (definitions) => withDefaults({ lifetime: 'scoped' }, definitions);

function lifetimeOf(app, key) {
  const scope = createScope(app);
  const instances = new Set([scope, scope, createScope(app)].map((each) => resolve(each, key)));
  return ['singleton', 'scoped', 'transient'][instances.size - 1];
}

describe('withDefaults', () => {
  const SYMBOL = Symbol('basket');

  it.each([
    ['a class', { basket: asClass(Basket) }],
    ['a function', { basket: asFunction(() => ({})) }],
    ['a service', { basket: asService({ object: Basket }) }],
    ['the items of a set', { basket: asSet({ object: Basket, items: { a: {} } }) }, 'basket.a'],
    ['a hand-written record', { basket: { factory: 'class', class: Basket } }],
    ['a record with no tag', { basket: { object: Basket } }],
    ['an option that is undefined', { basket: asClass(Basket, { lifetime: undefined }) }],
    ['a symbol key', { [SYMBOL]: asClass(Basket) }, SYMBOL],
    ['the key __proto__', { ['__proto__']: asClass(Basket) }, '__proto__'],
    ['loaded modules', fromModules({ './basket.js': { default: Basket } })],
  ])('fills %s', (_, definitions, key = 'basket') => {
    expect(lifetimeOf(createContainer(scoped(definitions)), key)).toBe('scoped');
    expect(lifetimeOf(createContainer(definitions), key)).toBe('singleton');
  });

  it('keeps what a definition states, and so the innermost default wins', () => {
    const inner = withDefaults({ lifetime: 'transient' }, { inner: asClass(Basket) });
    const app = createContainer(scoped({ ...inner, stated: asClass(Basket, { lifetime: 'singleton' }) }));
    expect([lifetimeOf(app, 'inner'), lifetimeOf(app, 'stated')]).toEqual(['transient', 'singleton']);
  });

  it('leaves out a default that a stated option rules out', () => {
    const app = createContainer(
      withDefaults(
        { lifetime: 'scoped', scope: 'tenant', dependencies: { size: 1 } },
        {
          shared: asFunction((size) => size, { lifetime: 'singleton', args: [2] }),
          tenant: asFunction(({ size }) => size),
        },
      ),
    );
    expect(resolve(app, 'shared')).toBe(2);
    expect(resolve(createScope(app, {}, { name: 'tenant' }), 'tenant')).toBe(1);
    expect(thrown(() => resolve(createScope(app), 'tenant')).code).toBe('NO_SCOPE');
  });

  it('leaves the other kinds as they are', () => {
    const definitions = { port: asValue(80), user: asInput(), all: asList([]), pool: { factory: 'pool' } };
    for (const [key, each] of Object.entries(scoped(definitions))) expect(each).toBe(definitions[key]);
  });

  it('gives definitions that can be written inside another', () => {
    const app = createContainer({ all: asList(scoped({ basket: asClass(Basket) })) });
    expect(resolve(createScope(app), 'all')).toEqual([expect.any(Basket)]);
    expect(lifetimeOf(app, 'all')).toBe('scoped');
  });

  it('lets check find a singleton that holds a service made scoped', () => {
    const app = createContainer({
      ...scoped({ basket: asClass(Basket) }),
      till: asFunction(({ basket }) => basket),
    });
    expect(check(app).map(({ code }) => code)).toEqual(['CAPTIVE']);
  });

  it('leaves what is no definition for the container to refuse by its key', () => {
    expect(thrown(() => createContainer(scoped({ basket: Basket }))).message).toContain('"basket" is a');
  });

  it.each([
    [undefined, {}, '"options" to be an object'],
    [{}, [asClass(Basket)], '"definitions" to be an object'],
    [{}, Promise.resolve({}), '"definitions" to be an object'],
    [{}, asClass(Basket), 'a record of definitions, not one definition'],
    [{ lifetime: 'forever' }, {}, '"lifetime" to be "singleton"'],
    [{ lifetme: 'scoped' }, {}, 'Did you mean "lifetime"'],
    [{ args: [] }, {}, 'unknown option "args"'],
  ])('refuses %o with %o', (options, definitions, text) => {
    expect(thrown(() => withDefaults(options, definitions))).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining(text),
    });
  });
});

describe('provides', () => {
  it('gives the definition itself', () => {
    const basket = asClass(Basket);
    expect(provides()(basket)).toBe(basket);
  });

  it('refuses a class in place of a definition', () => {
    expect(thrown(() => provides()(Basket)).code).toBe('DEFINITION');
  });
});
