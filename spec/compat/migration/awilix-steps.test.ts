// The steps of docs/awilix.md, in its order.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as awilix from 'awilix';
import { AwilixManager } from 'awilix-manager';
import {
  asAlias,
  asClass,
  asFunction,
  asValue,
  build,
  check,
  createContainer,
  createScope,
  dispose,
  ref,
  register,
  resolve,
  servicesOf,
  start,
  tagged,
  withDefaults,
} from 'tenon-di';
import { loadModules } from 'tenon-di/node';
import { describe, expect, it } from 'vitest';
import { folder, messageOf } from '../../edges/loading/support.ts';
import { Clock, expectBoth, isShared } from './support.ts';

const peer = (resolvers) => awilix.createContainer().register(resolvers);
const strictCodes = (app) => check(app, { strict: true }).map(({ code }) => code);

describe('the lifetime', () => {
  class Session {
    async greet(user) {
      this.user = user;
      await null;
      return this.user;
    }
  }
  const atOnce = (open) => Promise.all(['ada', 'bob'].map((user) => open().greet(user)));

  it("gives one request another's user if it is left out, unseen by any check", async () => {
    const app = createContainer({ session: asClass(Session) });
    expect(strictCodes(app)).toEqual([]);
    expect(await atOnce(() => resolve(createScope(app), 'session'))).toEqual(['bob', 'bob']);
  });

  it('is as in Awilix with withDefaults', () =>
    expectBoth(['ada', 'bob'], {
      awilix() {
        const app = peer({ session: awilix.asClass(Session) });
        return atOnce(() => app.createScope().resolve('session'));
      },
      tenon() {
        const app = createContainer(withDefaults({ lifetime: 'transient' }, { session: asClass(Session) }));
        return atOnce(() => resolve(createScope(app), 'session'));
      },
    }));
});

describe('the registrations', () => {
  class Report {
    constructor({ name }) {
      this.name = name;
    }
  }

  it('give a cradle, and build what is not registered', () =>
    expectBoth(['ada', new Report({ name: 'ada' }), 'ADA'], {
      awilix() {
        const app = peer({ name: awilix.asValue('ada') });
        return [app.cradle.name, app.build(Report), app.build(({ name }) => name.toUpperCase())];
      },
      tenon() {
        const app = createContainer({ name: asValue('ada') });
        return [servicesOf(app).name, build(app, Report), build(app, ({ name }) => name.toUpperCase())];
      },
    }));

  it('may come in stages, and keep what is built', () =>
    expectBoth(true, {
      awilix() {
        const app = peer({ clock: awilix.asClass(Clock).singleton() });
        const early = app.resolve('clock');
        return app.register({ timer: awilix.asFunction(({ clock }) => clock) }).resolve('timer') === early;
      },
      tenon() {
        const app = createContainer({ clock: asClass(Clock) });
        const early = resolve(app, 'clock');
        return (
          resolve(register(app, { timer: asFunction(({ clock }) => clock) }, { share: true }), 'timer') ===
          early
        );
      },
    }));

  it('do not read [RESOLVER], and a strict check says so', () => {
    class Fresh extends Clock {
      static [awilix.RESOLVER] = { lifetime: awilix.Lifetime.TRANSIENT };
    }
    const theirs = peer({ fresh: awilix.asClass(Fresh, { lifetime: 'SINGLETON' }) });
    const ours = createContainer({ fresh: asClass(Fresh) });
    expect([isShared(() => theirs.resolve('fresh')), isShared(() => resolve(ours, 'fresh'))]).toEqual([
      false,
      true,
    ]);
    expect(strictCodes(ours)).toEqual(['UNSURE']);
  });
});

it('file names differ', async () => {
  const cwd = folder({
    'user-service.cjs': 'module.exports = () => 1;',
    'v1-0-0-ping.cjs': 'module.exports = () => 1;',
    'settings.cjs': 'module.exports = { port: 80 };',
    'helpers.cjs': 'exports.__esModule = true; exports.help = () => 1;',
  });
  // Only its CommonJS build can load files synchronously.
  const common = createRequire(import.meta.url)('awilix');
  const theirs = (options) =>
    Object.keys(common.createContainer().loadModules([join(cwd, '*.cjs')], options).registrations).sort();
  expect(theirs({})).toEqual(['user-service', 'v1-0-0-ping']);
  expect(theirs({ formatName: 'camelCase' })).toEqual(['userService', 'v1_0_0Ping']);
  expect(await messageOf(loadModules('*.cjs', { cwd }))).toContain('no default export');
  expect(Object.keys(await loadModules('*.cjs', { cwd, ignore: 'helpers.cjs' }))).toEqual([
    'settings',
    'userService',
    'v100Ping',
  ]);
});

describe('a constructor', () => {
  it('may read opts.db', () => {
    class Orders {
      constructor(opts) {
        this.db = opts.db;
      }
    }
    expect(peer({ db: awilix.asValue('pool') }).build(Orders).db).toBe('pool');
    expect(build(createContainer({ db: asValue('pool') }), Orders).db).toBe('pool');
    expect(strictCodes(createContainer({ orders: asClass(Orders) }))).toEqual(['MISSING']);
  });

  it('needs args for (container, options)', () => {
    class Orders {
      constructor(container, options) {
        this.seen = [container.db, options];
      }
    }
    const options = { limit: 3 };
    const wired = (more) => createContainer({ db: asValue('pool'), orders: asClass(Orders, more) });
    expect(strictCodes(wired())).toEqual(['MISSING', 'MISSING']);
    return expectBoth(['pool', options], {
      awilix: () => peer({ db: awilix.asValue('pool') }).build((cradle) => new Orders(cradle, options)).seen,
      tenon: () => resolve(wired({ args: [{ db: ref('db') }, options] }), 'orders').seen,
    });
  });

  it("gets the service, and not the cradle, for a lone parameter with a service's name", () => {
    const make = (config) => config.port;
    expect(peer({ config: awilix.asValue({ port: 1 }), port: awilix.asValue(2) }).build(make)).toBe(2);
    const app = createContainer({ config: asValue({ port: 1 }), port: asValue(2), made: asFunction(make) });
    expect([resolve(app, 'made'), strictCodes(app)]).toEqual([1, []]);
  });

  it('needs dynamic for a computed read', () => {
    const pick = (opts) => (name) => opts[name];
    const wired = (more) => createContainer({ db: asValue('pool'), pick: asFunction(pick, more) });
    expect(resolve(wired(), 'pick')('db')).toBe('pool');
    expect([strictCodes(wired()), strictCodes(wired({ dynamic: true }))]).toEqual([['UNSURE'], []]);
  });
});

it('start and dispose do what awilix-manager does', () => {
  const services = (log) => {
    const make = (name) => ({
      name,
      open: async () => log.push(`open ${name}`),
      close: async () => log.push(`close ${name}`),
    });
    return {
      db: () => make('db'),
      queue: ({ db: _db }) => make('queue'),
      off: () => make('off'),
      warm: () => log.push('warm'),
    };
  };
  return expectBoth([['warm', 'open db', 'open queue', 'close queue', 'close db'], ['queue']], {
    async awilix() {
      const log = [];
      const { db, queue, off, warm } = services(log);
      const hooks = { lifetime: 'SINGLETON', asyncInit: 'open', asyncDispose: 'close' };
      const diContainer = peer({
        warm: awilix.asFunction(warm, { lifetime: 'SINGLETON', eagerInject: true }),
        queue: awilix.asFunction(queue, {
          ...hooks,
          asyncInitPriority: 2,
          asyncDisposePriority: 1,
          tags: ['job'],
        }),
        db: awilix.asFunction(db, { ...hooks, asyncInitPriority: 1, asyncDisposePriority: 2 }),
        off: awilix.asFunction(off, { ...hooks, enabled: false }),
      });
      const manager = new AwilixManager({
        diContainer,
        asyncInit: true,
        asyncDispose: true,
        eagerInject: true,
      });
      await manager.executeInit();
      const jobs = Object.values(manager.getWithTags(['job']));
      await manager.executeDispose();
      return [log, jobs.map(({ name }) => name)];
    },
    async tenon() {
      const log = [];
      const { db, queue, off, warm } = services(log);
      const hooks = { init: 'open', dispose: 'close' };
      const app = await start(
        createContainer({
          warm: asFunction(warm),
          queue: asFunction(queue, { ...hooks, tags: ['job'] }),
          db: asFunction(db, hooks),
          off: asFunction(off, { ...hooks, eager: false }),
          jobs: asAlias(tagged('job')),
        }),
      );
      const jobs = resolve(app, 'jobs');
      await dispose(app);
      return [log, jobs.map(({ name }) => name)];
    },
  });
});
