import { AsyncLocalStorage } from 'node:async_hooks';
import {
  asContainer,
  asFunction,
  asInput,
  asValue,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  dispose,
  graph,
  override,
  register,
  resolve,
  resolveAsync,
  start,
  withScope,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

describe('asContainer', () => {
  const worker = asFunction(({ app }) => ({
    run: () => withScope(app, { job: 1 }, (scope) => resolve(scope, 'task')),
  }));
  const jobs = () =>
    createContainer({
      app: asContainer(),
      job: asInput(),
      mailer: asValue('real'),
      task: asFunction(({ job, mailer }) => [job, mailer], { lifetime: 'scoped' }),
      worker,
    });

  it('gives the outermost container in use', () => {
    const app = compose(createContainer(), { jobs: jobs() });
    expect(resolve(createScope(app, { job: 1 }), 'jobs.app')).toBe(app);
    const child = createChild(jobs(), {});
    expect(resolve(child, 'app')).toBe(child);
  });

  it.each([false, true])('lets a worker see a replacement (share: %s)', async (share) => {
    const app = await start(jobs());
    expect(await resolve(override(app, { mailer: asValue('fake') }, { share }), 'worker').run()).toEqual([
      1,
      'fake',
    ]);
    expect(await resolve(app, 'worker').run()).toEqual([1, 'real']);
  });

  it('is checked and drawn', () => {
    expect(check(jobs(), { strict: true })).toEqual([]);
    const { nodes, edges } = graph(jobs());
    expect(nodes[0]).toMatchObject({ key: 'app', kind: 'container', lifetime: 'singleton' });
    expect(edges).toContainEqual({ from: 'worker', to: 'app', kind: 'direct' });
  });

  it('gives way to a kind of that name that a program has made itself', () => {
    const factories = { container: { create: (name) => ({ [name]: asValue('mine') }) } };
    expect(resolve(createContainer({ it: { factory: 'container' } }, { factories }), 'it')).toBe('mine');
  });
});

describe('a service that is given the container', () => {
  /** A server whose disposer waits for `stopping`, and then uses the database. */
  function service(more = {}) {
    const { open, opened, closed } = ledger();
    const stopping = gate();
    const stop = async ({ app }) => {
      await stopping.promise;
      closed.push(`server used ${await withScope(app, {}, (scope) => resolve(scope, 'db').name)}`);
    };
    const app = createContainer({
      monitor: asFunction(({ server }) => open('monitor', { server })),
      server: asFunction(({ app }) => open('server', { app }), { dispose: stop }),
      app: asContainer(),
      db: asFunction(async () => open('db')),
      cache: asFunction(() => open('cache'), { eager: false }),
      ...more,
    });
    return { app, opened, closed, stopping };
  }

  it('starts last, with its dependants', async () => {
    const { app, opened } = service();
    await start(app);
    expect(opened).toEqual(['db', 'server', 'monitor']);
  });

  it('is not started if a need on a singleton is broken', async () => {
    const page = asFunction(({ db }) => db, {
      lifetime: 'scoped',
      need: { db: { interface: { methods: ['query'] } } },
    });
    const { app, opened } = service({ page });
    expect([(await rejection(start(app))).code, opened]).toEqual(['NEED', ['db']]);
  });

  it('is disposed first, while the container still resolves but starts nothing', async () => {
    const { app, closed, stopping } = service();
    const disposal = dispose(await start(app));
    await settled();
    expect([closed, resolve(app, 'cache').name, dispose(app) === disposal]).toEqual([
      ['monitor'],
      'cache',
      true,
    ]);
    expect((await rejection(start(app))).code).toBe('DISPOSED');
    stopping.open();
    await disposal;
    expect(closed).toEqual(['monitor', 'server used db', 'cache', 'db']);
  });

  it('is the only reason that a container still resolves', async () => {
    const closing = gate();
    const { app, stopping } = service({ slow: asFunction(() => ({}), { dispose: () => closing.promise }) });
    stopping.open();
    const disposal = dispose(await start(app));
    await settled();
    expect(thrown(() => resolve(app, 'db')).code).toBe('DISPOSED');
    closing.open();
    await disposal;
  });

  it('is waited for if it is still being built, and then disposed first', async () => {
    const [building, log] = [gate(), []];
    const app = createContainer({
      app: asContainer(),
      db: asValue('db'),
      server: asFunction(({ app }) => building.promise.then(() => ({ app })), {
        dispose: ({ app }) => log.push(resolve(app, 'db')),
      }),
    });
    const all = [resolveAsync(app, 'server'), dispose(app)];
    await settled();
    building.open();
    await Promise.all(all);
    expect(log).toEqual(['db']);
  });

  it('counts as one if it has read the container from the live object', async () => {
    const log = [];
    const app = createContainer({
      app: asContainer(),
      db: asValue('db'),
      server: asFunction((services) => ({ services }), {
        dispose: ({ services }) => log.push(resolve(services.app, 'db')),
      }),
    });
    expect(resolve(app, 'server').services.app).toBe(app);
    await dispose(app);
    expect(log).toEqual(['db']);
  });

  it('can finish its work when a start fails after it, and is built afresh by the next', async () => {
    let fails = true;
    const worker = asFunction(async ({ monitor }) =>
      fails ? Promise.reject(new Error('no queue')) : monitor,
    );
    const { app, opened, closed, stopping } = service({ worker });
    stopping.open();
    expect((await rejection(start(app))).code).toBe('BUILD');
    expect(closed).toEqual(['monitor', 'server used db', 'db']);
    fails = false;
    await start(app);
    expect(opened.slice(3)).toEqual(['db', 'server', 'monitor']);
  });

  it('reports a failure of its disposer with the rest', async () => {
    const { app, closed, stopping } = service();
    await start(app);
    const disposal = rejection(dispose(app));
    await settled();
    stopping.fail('stuck');
    expect([(await disposal).errors, closed]).toEqual([['stuck'], ['monitor', 'db']]);
  });

  it('does not own the container by returning it', async () => {
    const app = register(createContainer({ app: asContainer() }), { same: asFunction(({ app }) => app) });
    await expect(dispose(await start(app))).resolves.toBeUndefined();
  });
});

describe('a deadline for dispose', () => {
  it('names the disposer that is still running, and lets the disposal go on', async () => {
    const { open, closed } = ledger();
    const [hanging, controller] = [gate(), new AbortController()];
    const app = await start(
      createContainer({
        db: asFunction(() => open('db')),
        queue: asFunction(({ db }) => ({ db }), { dispose: () => hanging.promise }),
      }),
    );
    const late = rejection(dispose(app, undefined, { signal: controller.signal }));
    await settled();
    controller.abort('time is up');
    expect(await late).toMatchObject({
      code: 'LIMIT',
      path: ['queue'],
      cause: 'time is up',
      message: 'Disposal did not end in time: the disposer of "queue" is still running.',
    });
    expect(closed).toEqual([]);
    hanging.open();
    await dispose(app);
    expect(closed).toEqual(['db']);
  });

  it('names the builds that it is waiting for', async () => {
    const scope = createScope(
      createContainer({
        a: asFunction(() => gate().promise, { lifetime: 'scoped' }),
        b: asFunction(({ a }) => a, { lifetime: 'scoped' }),
      }),
    );
    resolveAsync(scope, 'b');
    const error = await rejection(dispose(scope, undefined, { signal: AbortSignal.abort() }));
    expect(error.message).toBe('Disposal did not end in time: it is still waiting for "b", "a" to be built.');
  });

  it('changes nothing if it is met, or if there is nothing to wait for', async () => {
    const { open, closed } = ledger();
    const app = await start(createContainer({ db: asFunction(() => open('db')) }));
    await dispose(createScope(app), undefined, { signal: AbortSignal.abort() });
    await dispose(app, { failed: false }, { signal: new AbortController().signal });
    expect(closed).toEqual(['db']);
  });

  it('is refused, with nothing disposed, if it is no signal', () => {
    const app = createContainer({ it: asValue(1) });
    expect(thrown(() => dispose(app, undefined, { signal: 1000 })).message).toMatch(/^dispose .*AbortSignal/);
    expect(resolve(app, 'it')).toBe(1);
  });
});

describe('requests that wait for one async singleton', () => {
  it('each build their own services in their own async context', async () => {
    const [storage, connecting] = [new AsyncLocalStorage(), gate()];
    const app = createContainer({
      db: asFunction(() => connecting.promise),
      page: asFunction(({ db }) => [db, storage.getStore()], { lifetime: 'scoped' }),
    });
    const pages = ['ada', 'bob'].map((user) =>
      storage.run(user, () => resolveAsync(createScope(app), 'page')),
    );
    storage.run('driver', connecting.open, 'db');
    expect(await Promise.all(pages)).toEqual([
      ['db', 'ada'],
      ['db', 'bob'],
    ]);
  });
});
