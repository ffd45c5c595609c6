import * as awilix from 'awilix';
import {
  asAlias,
  asClass,
  asFunction,
  asInput,
  asValue,
  createChild,
  createContainer,
  createScope,
  dispose,
  has,
  invoke,
  lazy,
  optional,
  override,
  register,
  resolve,
  start,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { Clock, expectBoth, isShared, Outbox, Smtp } from './support.ts';

const peer = (
  resolvers: Record<string | symbol, awilix.Resolver<unknown>>,
  options?: awilix.ContainerOptions,
) => awilix.createContainer(options).register(resolvers);

class Cart {
  readonly user: string;
  constructor({ user }: { user: string }) {
    this.user = user;
  }
}
const signup = ({ mailer }: { mailer: Smtp }) => ({ via: mailer.kind });

describe('Awilix and tenon agree on', () => {
  it('values, functions, classes, aliases and symbol keys', () => {
    const CART = Symbol('cart');
    const user = ({ name }: { name: string }) => name.toUpperCase();
    return expectBoth([new Cart({ user: 'ADA' }), true, false], {
      awilix() {
        const app = peer({
          name: awilix.asValue('ada'),
          user: awilix.asFunction(user),
          cart: awilix.asClass(Cart),
          [CART]: awilix.aliasTo('cart'),
        });
        return [app.resolve(CART), app.hasRegistration('cart'), app.hasRegistration('till')];
      },
      tenon() {
        const app = createContainer({
          name: asValue('ada'),
          user: asFunction(user),
          cart: asClass(Cart),
          [CART]: asAlias('#cart'),
        });
        return [resolve(app, CART), has(app, 'cart'), has(app, 'till')];
      },
    });
  });

  it('classic injection by parameter name', () => {
    const url = (host: string, port: number) => `${host}:${port}`;
    return expectBoth('db:5432', {
      awilix: () =>
        peer(
          { port: awilix.asValue(5432), host: awilix.asValue('db'), url: awilix.asFunction(url) },
          { injectionMode: 'CLASSIC' },
        ).resolve('url'),
      tenon: () =>
        resolve(createContainer({ port: asValue(5432), host: asValue('db'), url: asFunction(url) }), 'url'),
    });
  });

  it('singletons and transients', () =>
    expectBoth([true, false], {
      awilix() {
        const app = peer({ one: awilix.asClass(Clock).singleton(), many: awilix.asClass(Clock) });
        return [isShared(() => app.resolve('one')), isShared(() => app.resolve('many'))];
      },
      tenon() {
        const app = createContainer({ one: asClass(Clock), many: asClass(Clock, { lifetime: 'transient' }) });
        return [isShared(() => resolve(app, 'one')), isShared(() => resolve(app, 'many'))];
      },
    }));

  it('a scope with a value of its own, and its disposal', () => {
    async function visit(user: string, open: (user: string) => { cart(): Cart; close(): Promise<void> }) {
      const { cart, close } = open(user);
      const seen = [cart().user, isShared(cart)];
      await close();
      return seen;
    }
    return expectBoth(
      [
        ['ada', true],
        ['bob', true],
        ['ada', 'bob'],
      ],
      {
        async awilix() {
          const closed: string[] = [];
          const app = peer({
            cart: awilix
              .asClass(Cart)
              .scoped()
              .disposer((cart) => closed.push(cart.user)),
          });
          const open = (user: string) => {
            const scope = app.createScope().register({ user: awilix.asValue(user) });
            return { cart: () => scope.resolve<Cart>('cart'), close: () => scope.dispose() };
          };
          return [await visit('ada', open), await visit('bob', open), closed];
        },
        async tenon() {
          const closed: string[] = [];
          const app = createContainer({
            user: asInput<string>(),
            cart: asClass(Cart, { lifetime: 'scoped', dispose: (cart) => closed.push(cart.user) }),
          });
          const open = (user: string) => {
            const scope = createScope(app, { user });
            return { cart: () => resolve(scope, 'cart'), close: () => dispose(scope) };
          };
          return [await visit('ada', open), await visit('bob', open), closed];
        },
      },
    );
  });

  it('a child that shadows a registration', () =>
    expectBoth([{ via: 'outbox' }, { via: 'smtp' }], {
      awilix() {
        const app = peer({ mailer: awilix.asClass(Smtp), signup: awilix.asFunction(signup) });
        const child = app.createScope().register({ mailer: awilix.asClass(Outbox) });
        return [child.resolve('signup'), app.resolve('signup')];
      },
      tenon() {
        const app = createContainer({
          mailer: asClass(Smtp),
          signup: asFunction(signup, { lifetime: 'transient' }),
        });
        return [resolve(createChild(app, { mailer: asClass(Outbox) }), 'signup'), resolve(app, 'signup')];
      },
    }));

  it('replacing a registration', () =>
    expectBoth(
      { via: 'outbox' },
      {
        awilix: () =>
          peer({ mailer: awilix.asClass(Smtp), signup: awilix.asFunction(signup) })
            .register({ mailer: awilix.asClass(Outbox) })
            .resolve('signup'),
        tenon() {
          const app = createContainer({ mailer: asClass(Smtp), signup: asFunction(signup) });
          return resolve(override(app, { mailer: asClass(Outbox) }), 'signup');
        },
      },
    ));

  it('local injections', () =>
    expectBoth(new Cart({ user: 'guest' }), {
      awilix: () => peer({ cart: awilix.asClass(Cart).inject(() => ({ user: 'guest' })) }).resolve('cart'),
      tenon: () =>
        resolve(createContainer({ cart: asClass(Cart, { dependencies: { user: 'guest' } }) }), 'cart'),
    }));

  it('calling a function that is not registered', () =>
    expectBoth(
      { via: 'smtp' },
      {
        awilix: () => peer({ mailer: awilix.asClass(Smtp) }).build(signup),
        tenon: () => invoke(createContainer({ mailer: asClass(Smtp) }), signup),
      },
    ));

  it('a dependency that may be absent', () =>
    expectBoth(undefined, {
      awilix: () => peer({}).resolve('cache', { allowUnregistered: true }),
      tenon: () =>
        resolve(
          createContainer({ found: asFunction((cache: unknown) => cache, { args: [optional('#cache')] }) }),
          'found',
        ),
    }));

  it('a cycle that is closed by a late read', () => {
    type Hen = { egg(): { hen: Hen } };
    const egg = ({ hen }: { hen: Hen }) => ({ hen });
    const late = (cradle: { egg: { hen: Hen } }): Hen => ({ egg: () => cradle.egg });
    const closes = (hen: Hen) => hen.egg().hen === hen;
    return expectBoth(true, {
      awilix: () =>
        closes(
          peer({
            hen: awilix.asFunction(late).singleton(),
            egg: awilix.asFunction(egg).singleton(),
          }).resolve<Hen>('hen'),
        ),
      'tenon, unchanged': () =>
        closes(resolve(createContainer({ hen: asFunction(late), egg: asFunction(egg) }), 'hen')),
      'tenon, with lazy'() {
        const hen = asFunction((egg: Hen['egg']): Hen => ({ egg }), { args: [lazy('#egg')] });
        return closes(resolve(createContainer({ hen, egg: asFunction(egg) }), 'hen'));
      },
    });
  });
});

describe('tenon differs from Awilix:', () => {
  it('a service is a singleton by default', () => {
    const theirs = peer({ clock: awilix.asClass(Clock) });
    const ours = createContainer({ clock: asClass(Clock) });
    expect(isShared(() => theirs.resolve('clock'))).toBe(false);
    expect(isShared(() => resolve(ours, 'clock'))).toBe(true);
  });

  it('registering leaves the container as it was, and never replaces', () => {
    const theirs = peer({});
    theirs.register({ clock: awilix.asClass(Clock) });
    expect(theirs.hasRegistration('clock')).toBe(true);

    const ours = createContainer({});
    const more = register(ours, { clock: asClass(Clock) });
    expect([has(ours, 'clock'), has(more, 'clock')]).toEqual([false, true]);
    expect(() => register(more, { clock: asClass(Clock) } as never)).toThrow(
      expect.objectContaining({ code: 'DUPLICATE' }),
    );
  });

  it('the root has no scoped services', () => {
    expect(peer({ clock: awilix.asClass(Clock).scoped() }).resolve('clock')).toBeInstanceOf(Clock);
    const ours = createContainer({ clock: asClass(Clock, { lifetime: 'scoped' }) });
    expect(() => resolve(ours, 'clock' as never)).toThrow(expect.objectContaining({ code: 'NO_SCOPE' }));
  });

  it("a singleton cannot keep the first request's user", () => {
    const theirs = peer({ cart: awilix.asClass(Cart).singleton() });
    const cartOf = (user: string) =>
      theirs
        .createScope()
        .register({ user: awilix.asValue(user) })
        .resolve<Cart>('cart');
    expect([cartOf('ada').user, cartOf('bob').user]).toEqual(['ada', 'ada']);

    // @ts-expect-error The compiler reports it too.
    const ours = createContainer({ user: asInput<string>(), cart: asClass(Cart) });
    expect(() => resolve(createScope(ours, { user: 'ada' }), 'cart')).toThrow(
      expect.objectContaining({ code: 'CAPTIVE' }),
    );
  });

  it('an async factory is awaited before it is injected', async () => {
    const connect = async () => 'open';
    const repository = ({ db }: { db: unknown }) => ({ db });
    const theirs = peer({ db: awilix.asFunction(connect), repository: awilix.asFunction(repository) });
    expect(theirs.resolve<{ db: unknown }>('repository').db).toBeInstanceOf(Promise);
    const ours = await start(
      createContainer({ db: asFunction(connect), repository: asFunction(repository) }),
    );
    expect(resolve(ours, 'repository').db).toBe('open');
  });
});
