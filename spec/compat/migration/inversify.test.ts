import {
  Container,
  ContainerModule,
  inject,
  injectable,
  multiInject,
  named,
  optional as optionally,
} from 'inversify';
import {
  asAlias,
  asChoice,
  asClass,
  asExternal,
  asFunction,
  asValue,
  createChild,
  createContainer,
  createScope,
  dispose,
  lazy,
  merge,
  optional,
  override,
  ref,
  resolve,
  resolveAsync,
  tagged,
  withScope,
  wrap,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { Clock, decorating, expectBoth, type Holding, holder, isShared, Outbox, Smtp } from './support.ts';

const decorated = decorating(injectable);

function peer(bind: (container: Container) => void, parent?: Container): Container {
  const container = new Container(parent && { parent });
  bind(container);
  return container;
}

describe('InversifyJS and tenon agree on', () => {
  it('symbol tokens, class tokens, constants and aliases', () => {
    const URL = Symbol('url');
    return expectBoth([{ held: 'db:5432' }, true], {
      inversify() {
        const Db = decorated(holder(), inject(URL));
        const app = peer((c) => {
          c.bind(URL).toConstantValue('db:5432');
          c.bind(Db).toSelf().inSingletonScope();
          c.bind('store').toService(Db);
        });
        return [app.get(Db), app.get('store') === app.get(Db)];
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

  it('singletons and transients', () =>
    expectBoth([true, false], {
      inversify() {
        const app = peer((c) => {
          c.bind('one').to(Clock).inSingletonScope();
          c.bind('many').to(Clock);
        });
        return [isShared(() => app.get('one')), isShared(() => app.get('many'))];
      },
      tenon() {
        const app = createContainer({ one: asClass(Clock), many: asClass(Clock, { lifetime: 'transient' }) });
        return [isShared(() => resolve(app, 'one')), isShared(() => resolve(app, 'many'))];
      },
    }));

  it('request scope, as one scope for each call', () => {
    const pair = (a: Clock, b: Clock) => [a, b];
    const sharing = (first: Clock[], second: Clock[]) => [first[0] === first[1], first[0] === second[0]];
    return expectBoth([true, false], {
      inversify() {
        const app = peer((c) => {
          c.bind('clock').to(Clock).inRequestScope();
          c.bind('pair').toResolvedValue(pair, ['clock', 'clock']);
        });
        return sharing(app.get('pair'), app.get('pair'));
      },
      async tenon() {
        const app = createContainer({
          clock: asClass(Clock, { lifetime: 'scoped' }),
          pair: asFunction(pair, { args: ['#clock', '#clock'], lifetime: 'transient' }),
        });
        const get = () => withScope(app, {}, (scope) => resolve(scope, 'pair'));
        return sharing(await get(), await get());
      },
    });
  });

  it('rebinding, and a child that shadows its parent', () => {
    const via = (mailer: Smtp) => mailer.kind;
    return expectBoth(['outbox', 'smtp', 'outbox'], {
      inversify() {
        const app = peer((c) => {
          c.bind('mailer').to(Smtp);
          c.bind('via').toResolvedValue(via, ['mailer']);
        });
        const before = [peer((c) => c.bind('mailer').to(Outbox), app).get('via'), app.get('via')];
        app.rebind('mailer').to(Outbox);
        return [...before, app.get('via')];
      },
      tenon() {
        const app = createContainer({
          mailer: asClass(Smtp),
          via: asFunction(via, { lifetime: 'transient' }),
        });
        const fake = { mailer: asClass(Outbox) };
        return [
          resolve(createChild(app, fake), 'via'),
          resolve(app, 'via'),
          resolve(override(app, fake), 'via'),
        ];
      },
    });
  });

  it('a binding chosen by name or by its consumer', () => {
    const kinds = (get: (key: 'signup' | 'digest') => unknown) =>
      [get('signup'), get('digest')].map((one) => (one as Holding<Smtp>).held.kind);
    return expectBoth(['smtp', 'outbox'], {
      'inversify, by name'() {
        const app = peer((c) => {
          c.bind('mailer').to(Smtp).whenNamed('now');
          c.bind('mailer').to(Outbox).whenNamed('later');
          c.bind('signup').to(decorated(holder(), [inject('mailer'), named('now')]));
          c.bind('digest').to(decorated(holder(), [inject('mailer'), named('later')]));
        });
        return kinds((key) => app.get(key));
      },
      'inversify, by consumer'() {
        const app = peer((c) => {
          c.bind('mailer').to(Smtp).whenParentIs('signup');
          c.bind('mailer').to(Outbox).whenParentIs('digest');
          for (const key of ['signup', 'digest']) c.bind(key).to(decorated(holder(), inject('mailer')));
        });
        return kinds((key) => app.get(key));
      },
      tenon() {
        const sender = ({ mailer }: { mailer: Smtp }) => ({ held: mailer });
        const app = createContainer({
          mailer: asClass(Smtp),
          outbox: asClass(Outbox),
          signup: asFunction(sender),
          digest: asFunction(sender, { dependencies: { mailer: '#outbox' } }),
        });
        return kinds((key) => resolve(app, key));
      },
    });
  });

  it.each(['smtp', 'outbox'])('a binding chosen by a setting: %s', (mode) =>
    expectBoth(mode, {
      inversify() {
        const app = peer((c) => {
          c.bind('mailer')
            .to(Smtp)
            .when(() => mode === 'smtp');
          c.bind('mailer')
            .to(Outbox)
            .when(() => mode === 'outbox');
        });
        return app.get<Smtp>('mailer').kind;
      },
      tenon() {
        const app = createContainer({
          mode: asValue(mode),
          mailer: asChoice('#mode', { smtp: Smtp, outbox: Outbox }),
        });
        return resolve(app, 'mailer').kind;
      },
    }),
  );

  it('multiple and optional injection', () =>
    expectBoth([{ held: [new Smtp(), new Outbox()] }, { held: undefined }], {
      inversify() {
        const app = peer((c) => {
          c.bind('mailer').to(Smtp);
          c.bind('mailer').to(Outbox);
          c.bind('all').to(decorated(holder(), multiInject('mailer')));
          c.bind('maybe').to(decorated(holder(), [inject('cache'), optionally()]));
        });
        return [app.get('all'), app.get('maybe')];
      },
      tenon() {
        const app = createContainer({
          smtp: asClass(Smtp, { tags: ['mailer'] }),
          outbox: asClass(Outbox, { tags: ['mailer'] }),
          all: asClass(holder(), { args: [tagged('mailer')] }),
          maybe: asClass(holder(), { args: [optional('#cache')] }),
        });
        return [resolve(app, 'all'), resolve(app, 'maybe')];
      },
    }));

  it('activation handlers, in order', () => {
    const mark = (text: string) => (mailer: Smtp) => ({ kind: `${text}(${mailer.kind})` });
    return expectBoth(
      { kind: 'log(retry(smtp))' },
      {
        inversify() {
          const app = peer((c) => c.bind('mailer').to(Smtp));
          app.onActivation<Smtp>('mailer', (_, mailer) => mark('retry')(mailer));
          app.onActivation<Smtp>('mailer', (_, mailer) => mark('log')(mailer));
          return app.get('mailer');
        },
        tenon() {
          const app = createContainer({ mailer: asClass(Smtp) });
          return resolve(wrap(wrap(app, 'mailer', mark('retry')), 'mailer', mark('log')), 'mailer');
        },
      },
    );
  });

  it('a factory that takes arguments', () =>
    expectBoth('smtp to ada', {
      inversify() {
        type Send = (to: string) => string;
        const app = peer((c) => {
          c.bind('mailer').to(Smtp);
          c.bind<Send>('send').toFactory(
            (context) => (to: string) => `${context.get<Smtp>('mailer').kind} to ${to}`,
          );
        });
        return app.get<Send>('send')('ada');
      },
      tenon() {
        const send = asFunction(
          ({ mailer }: { mailer: Smtp }) =>
            (to: string) =>
              `${mailer.kind} to ${to}`,
        );
        return resolve(createContainer({ mailer: asClass(Smtp), send }), 'send')('ada');
      },
    }));

  it('an async service and its deactivation', () => {
    const connect = async () => ({ open: true });
    const close = (db: { open: boolean }) => {
      db.open = false;
    };
    return expectBoth([true, false], {
      async inversify() {
        const app = peer((c) =>
          c.bind<{ open: boolean }>('db').toDynamicValue(connect).inSingletonScope().onDeactivation(close),
        );
        const db = await app.getAsync<{ open: boolean }>('db');
        const before = db.open;
        await app.unbindAllAsync();
        return [before, db.open];
      },
      async tenon() {
        const app = createContainer({ db: asFunction(connect, { dispose: close }) });
        const db = await resolveAsync(app, 'db');
        const before = db.open;
        await dispose(app);
        return [before, db.open];
      },
    });
  });

  it('modules', () =>
    expectBoth('SMTP', {
      inversify() {
        const mail = new ContainerModule(({ bind }) => void bind('mailer').to(Smtp));
        const app = peer((c) =>
          c.bind('via').toResolvedValue((mailer: Smtp) => mailer.kind.toUpperCase(), ['mailer']),
        );
        app.load(mail);
        return app.get('via');
      },
      tenon() {
        const mail = createContainer({ mailer: asClass(Smtp) });
        const via = asFunction(({ mailer }: { mailer: Smtp }) => mailer.kind.toUpperCase());
        return resolve(merge(createContainer({ mailer: asExternal<Smtp>(), via }), mail), 'via');
      },
    }));

  it('a cycle that is closed by a factory', () => {
    type Hen = Holding<() => Holding<unknown>>;
    const closes = (hen: unknown) => (hen as Hen).held().held === hen;
    return expectBoth(true, {
      inversify() {
        const app = peer((c) => {
          c.bind<() => unknown>('getEgg').toFactory((context) => () => context.get('egg'));
          c.bind('hen')
            .to(decorated(holder(), inject('getEgg')))
            .inSingletonScope();
          c.bind('egg')
            .to(decorated(holder(), inject('hen')))
            .inSingletonScope();
        });
        return closes(app.get('hen'));
      },
      tenon() {
        const app = createContainer({
          hen: asClass(holder(), { args: [lazy('#egg')] }),
          egg: asClass(holder(), { args: ['#hen'] }),
        });
        return closes(resolve(app, 'hen'));
      },
    });
  });
});

describe('tenon differs from InversifyJS:', () => {
  it('a scope lasts beyond one call', () => {
    const theirs = peer((c) => c.bind('clock').to(Clock).inRequestScope());
    expect(isShared(() => theirs.get('clock'))).toBe(false);
    const scope = createScope(createContainer({ clock: asClass(Clock, { lifetime: 'scoped' }) }));
    expect(isShared(() => resolve(scope, 'clock'))).toBe(true);
  });

  it('a replacement reaches singletons that were already built', () => {
    const via = (mailer: Smtp) => mailer.kind;
    const theirs = peer((c) => {
      c.bind('mailer').to(Smtp);
      c.bind('via').toResolvedValue(via, ['mailer']).inSingletonScope();
    });
    theirs.get('via');
    theirs.rebind('mailer').to(Outbox);
    expect(theirs.get('via')).toBe('smtp');

    const ours = createContainer({ mailer: asClass(Smtp), via: asFunction(via) });
    resolve(ours, 'via');
    expect(resolve(override(ours, { mailer: asClass(Outbox) }), 'via')).toBe('outbox');
    expect(resolve(ours, 'via')).toBe('smtp');
  });
});
