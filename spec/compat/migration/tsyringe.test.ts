import 'reflect-metadata';
import {
  asAlias,
  asChoice,
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createScope,
  dispose,
  lazy,
  override,
  ref,
  resolve,
  tagged,
  withScope,
  wrap,
} from 'tenon-di';
import {
  container,
  delay,
  inject,
  injectAll,
  injectable,
  instanceCachingFactory,
  Lifecycle,
  predicateAwareClassFactory,
} from 'tsyringe';
import { describe, expect, it } from 'vitest';
import { Clock, decorating, expectBoth, type Holding, holder, isShared, Outbox, Smtp } from './support.ts';

const decorated = decorating(injectable);
const peer = () => container.createChildContainer();

describe('TSyringe and tenon agree on', () => {
  it('symbol tokens, class tokens, values and token providers', () => {
    const URL = Symbol('url');
    return expectBoth([{ held: 'db:5432' }, true], {
      tsyringe() {
        const Db = decorated(holder(), inject(URL));
        const app = peer()
          .register(URL, { useValue: 'db:5432' })
          .registerSingleton(Db)
          .register('store', { useToken: Db });
        return [app.resolve(Db), app.resolve('store') === app.resolve(Db)];
      },
      tenon() {
        const Db = holder();
        const app = createContainer({
          [URL]: asValue('db:5432'),
          db: asClass(Db, { args: [ref(URL)] }),
          store: asAlias('#db'),
        });
        return [resolve(app, Db), resolve(app, 'store') === resolve(app, Db)];
      },
    });
  });

  it('factories, cached or not', () =>
    expectBoth([true, false], {
      tsyringe() {
        const app = peer()
          .register('one', { useFactory: instanceCachingFactory(() => ({})) })
          .register('many', { useFactory: () => ({}) });
        return [isShared(() => app.resolve('one')), isShared(() => app.resolve('many'))];
      },
      tenon() {
        const app = createContainer({
          one: asFunction(() => ({})),
          many: asFunction(() => ({}), { lifetime: 'transient' }),
        });
        return [isShared(() => resolve(app, 'one')), isShared(() => resolve(app, 'many'))];
      },
    }));

  it('a scope with a value of its own, and its disposal', () => {
    const cartClass = () =>
      class Cart extends holder()<string> {
        closed = false;
        dispose() {
          this.closed = true;
        }
      };
    const cart = (held: string, closed: boolean) => ({ held, closed });
    return expectBoth([true, cart('ada', true), cart('bob', false)], {
      async tsyringe() {
        const Cart = decorated(cartClass(), inject('user'));
        const app = peer().register('cart', Cart, { lifecycle: Lifecycle.ContainerScoped });
        const open = (user: string) => app.createChildContainer().registerInstance('user', user);
        const [ada, bob] = [open('ada'), open('bob')];
        const seen = [isShared(() => ada.resolve('cart')), ada.resolve('cart'), bob.resolve('cart')];
        await ada.dispose();
        return seen;
      },
      async tenon() {
        const app = createContainer({
          user: asInput<string>(),
          cart: asClass(cartClass(), { args: ['#user'], lifetime: 'scoped', dispose: 'dispose' }),
        });
        const [ada, bob] = [createScope(app, { user: 'ada' }), createScope(app, { user: 'bob' })];
        const seen = [isShared(() => resolve(ada, 'cart')), resolve(ada, 'cart'), resolve(bob, 'cart')];
        await dispose(ada);
        return seen;
      },
    });
  });

  it('resolution scope, as one scope for each call', () => {
    const pairClass = () =>
      class Pair {
        readonly clocks: Clock[];
        constructor(a: Clock, b: Clock) {
          this.clocks = [a, b];
        }
      };
    const sharing = ({ clocks: first }: { clocks: Clock[] }, { clocks: second }: { clocks: Clock[] }) => [
      first[0] === first[1],
      first[0] === second[0],
    ];
    return expectBoth([true, false], {
      tsyringe() {
        const Pair = decorated(pairClass(), inject('clock'), inject('clock'));
        const app = peer().register('clock', Clock, { lifecycle: Lifecycle.ResolutionScoped });
        return sharing(app.resolve(Pair), app.resolve(Pair));
      },
      async tenon() {
        const app = createContainer({
          clock: asClass(Clock, { lifetime: 'scoped' }),
          pair: asClass(pairClass(), { args: ['#clock', '#clock'], lifetime: 'transient' }),
        });
        const get = () => withScope(app, {}, (scope) => resolve(scope, 'pair'));
        return sharing(await get(), await get());
      },
    });
  });

  it('replacing a registration', () =>
    expectBoth(
      { held: new Outbox() },
      {
        tsyringe: () =>
          peer()
            .register('mailer', Smtp)
            .register('mailer', Outbox)
            .resolve(decorated(holder(), inject('mailer'))),
        tenon() {
          const app = createContainer({
            mailer: asClass(Smtp),
            signup: asClass(holder(), { args: ['#mailer'] }),
          });
          return resolve(override(app, { mailer: asClass(Outbox) }), 'signup');
        },
      },
    ));

  it.each([
    [true, 'smtp'],
    [false, 'outbox'],
  ])('a class chosen by a predicate that is %s', (live, kind) =>
    expectBoth(kind, {
      tsyringe() {
        const useFactory = predicateAwareClassFactory<Smtp>((c) => c.resolve('live'), Smtp, Outbox);
        return peer()
          .register('live', { useValue: live })
          .register('mailer', { useFactory })
          .resolve<Smtp>('mailer').kind;
      },
      tenon() {
        const app = createContainer({
          live: asValue(live),
          mailer: asChoice('#live', { true: Smtp, false: Outbox }),
        });
        return resolve(app, 'mailer').kind;
      },
    }),
  );

  it('injecting every registration of a token', () =>
    expectBoth(
      { held: [new Smtp(), new Outbox()] },
      {
        tsyringe: () =>
          peer()
            .register('mailer', Smtp)
            .register('mailer', Outbox)
            .resolve(decorated(holder(), injectAll('mailer'))),
        tenon() {
          const app = createContainer({
            smtp: asClass(Smtp, { tags: ['mailer'] }),
            outbox: asClass(Outbox, { tags: ['mailer'] }),
            all: asClass(holder(), { args: [tagged('mailer')] }),
          });
          return resolve(app, 'all');
        },
      },
    ));

  it('a step after a singleton is first resolved', () =>
    expectBoth(['smtp'], {
      tsyringe() {
        const seen: string[] = [];
        const app = peer().registerSingleton('mailer', Smtp);
        app.afterResolution<Smtp>('mailer', (_, mailer) => seen.push((mailer as Smtp).kind), {
          frequency: 'Once',
        });
        isShared(() => app.resolve('mailer'));
        return seen;
      },
      tenon() {
        const seen: string[] = [];
        const app = wrap(createContainer({ mailer: asClass(Smtp) }), 'mailer', (mailer) => {
          seen.push(mailer.kind);
          return mailer;
        });
        isShared(() => resolve(app, 'mailer'));
        return seen;
      },
    }));

  it('a cycle that is closed by a delay', () =>
    expectBoth(true, {
      tsyringe() {
        const [Hen, Egg] = [holder(), holder()];
        decorated(Hen, inject(delay(() => Egg)));
        decorated(Egg, inject(Hen));
        const hen = peer().registerSingleton(Hen).registerSingleton(Egg).resolve(Hen);
        return (hen.held as Holding<unknown>).held === hen;
      },
      tenon() {
        const app = createContainer({
          hen: asClass(holder(), { args: [lazy('#egg')] }),
          egg: asClass(holder(), { args: ['#hen'] }),
        });
        const hen = resolve(app, 'hen');
        return (hen.held as () => Holding<unknown>)().held === hen;
      },
    }));
});

describe('tenon differs from TSyringe:', () => {
  it('a class that is not defined is not built', () => {
    expect(peer().resolve(Clock)).toBeInstanceOf(Clock);
    expect(() => resolve(createContainer({}), Clock as never)).toThrow(
      expect.objectContaining({ code: 'MISSING' }),
    );
  });

  it('a method called dispose runs only when the definition names it', async () => {
    const closed: string[] = [];
    class Pool {
      dispose = () => void closed.push('pool');
    }
    const ours = createContainer({ pool: asClass(Pool) });
    resolve(ours, 'pool');
    await dispose(ours);
    expect(closed).toEqual([]);

    const theirs = peer();
    theirs.resolve(Pool);
    await theirs.dispose();
    expect(closed).toEqual(['pool']);
  });
});
