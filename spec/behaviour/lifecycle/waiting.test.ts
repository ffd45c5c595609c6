import {
  asChoice,
  asFunction,
  asValue,
  createContainer,
  createScope,
  dispose,
  lazy,
  resolve,
  resolveAsync,
  start,
} from 'tenon-di';
import { fetchScopes } from 'tenon-di/fetch';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

const scoped = { lifetime: 'scoped' };
const transient = { lifetime: 'transient' };

describe('a build that waits', () => {
  it('holds up the disposal of its scope, and of what it needs', async () => {
    const { open, closed } = ledger();
    const connecting = gate();
    const app = createContainer({
      pool: asFunction(() => open('pool'), scoped),
      client: asFunction(({ pool }) => connecting.promise.then(() => open('client', { pool })), scoped),
    });
    const scope = createScope(app);
    resolveAsync(scope, 'client');
    const disposal = dispose(scope).then(() => closed.push('scope'));
    await settled();
    expect(closed).toEqual([]);
    connecting.open();
    await disposal;
    expect(closed).toEqual(['client', 'pool', 'scope']);
  });

  it('fails once, with the first failure, and is not made if the rest arrive', async () => {
    const [a, b, c, make] = [gate(), gate(), gate(), vi.fn()];
    const waitingFor = ({ promise }) => asFunction(() => promise, scoped);
    const top = asFunction(make, { ...scoped, args: ['#a', '#b', '#c'] });
    const scope = createScope(createContainer({ a: waitingFor(a), b: waitingFor(b), c: waitingFor(c), top }));
    const first = rejection(resolveAsync(scope, 'top'));
    a.fail(new Error('first'));
    expect((await first).path).toEqual(['top', 'a']);
    b.fail(new Error('second'));
    c.open();
    await dispose(scope);
    expect(make).not.toHaveBeenCalled();
  });

  it('is not disturbed by a late failure for an attempt that has already failed', async () => {
    const [late, retry] = [gate(), gate()];
    const attempts = [Promise.reject(new Error('first')), retry.promise];
    const app = createContainer({
      a: asFunction(() => attempts.shift()),
      b: asFunction(() => late.promise, transient),
      top: asFunction(({ a, b }) => [a, b]),
    });
    await rejection(resolveAsync(app, 'top'));
    const { fail } = late;
    late.promise = Promise.resolve('b');
    const second = resolveAsync(app, 'top');
    fail(new Error('late'));
    await settled();
    const third = resolveAsync(app, 'top');
    retry.open('a');
    expect(await third).toBe(await second);
  });

  it('is kept under its own key and under that of a choice of it', async () => {
    const make = vi.fn(async () => ({}));
    const app = createContainer({
      item: asFunction(make, { ...scoped, args: [] }),
      chosen: asChoice('#mode', { a: '#item' }),
      mode: asValue('a'),
    });
    const scope = createScope(app);
    const chosen = await resolveAsync(scope, 'chosen');
    expect([resolve(scope, 'item') === chosen, resolve(scope, 'chosen') === chosen]).toEqual([true, true]);
    await dispose(scope);
    expect(make).toHaveBeenCalledOnce();
  });

  it('has the choice and its item in the path of its failure', async () => {
    const item = asFunction(() => Promise.reject(new Error('down')), scoped);
    const app = createContainer({ chosen: asChoice('#mode', { a: item }), mode: asValue('a') });
    expect((await rejection(resolveAsync(createScope(app), 'chosen'))).path).toEqual(['chosen', 'chosen[a]']);
  });

  it('is resumed in the same turn as its dependency, if the same call asked for both', async () => {
    const log = [];
    const db = Promise.resolve();
    const app = createContainer({
      db: asFunction(() => db),
      repo: asFunction(({ db }) => log.push('repo', db)),
    });
    const repo = resolveAsync(app, 'repo');
    db.then(() => log.push('next turn'));
    await repo;
    expect(log).toEqual(['repo', undefined, 'next turn']);
  });

  it('gives a handler its services, or the failure', async () => {
    const app = createContainer({
      user: asFunction(async () => 'ada', scoped),
      broken: asFunction(() => Promise.reject(new Error('down')), scoped),
    });
    const serve = (handler) => fetchScopes(app).handle(handler)(new Request('http://localhost'));
    expect(await (await serve(({ user }) => new Response(user))).text()).toBe('ada');
    expect(await rejection(serve(({ broken }) => new Response(broken)))).toMatchObject({ code: 'BUILD' });
  });
});

describe('calls of start that overlap', () => {
  it('fail together, with one rollback', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      db: asFunction(() => open('db')),
      queue: asFunction(() => Promise.reject(new Error('down'))),
    });
    const [first, second] = await Promise.all([rejection(start(app)), rejection(start(app))]);
    expect([first === second, closed]).toEqual([true, ['db']]);
  });
});

describe('a scope that has ended', () => {
  it('builds nothing more for a request below it that was still waiting', async () => {
    const [choosing, make] = [gate(), vi.fn()];
    const app = createContainer({
      mode: asFunction(() => choosing.promise, scoped),
      pool: asFunction(make, { ...scoped, scope: 'tenant', args: [] }),
      chosen: asChoice('#mode', { a: '#pool' }),
    });
    const tenant = createScope(app, {}, { name: 'tenant' });
    const chosen = rejection(resolveAsync(createScope(tenant), 'chosen'));
    await dispose(tenant);
    choosing.open('a');
    expect([(await chosen).code, make.mock.calls]).toEqual(['DISPOSED', []]);
  });

  it('refuses to resolve from the moment that dispose is called on its container', async () => {
    const app = createContainer({ it: asValue(1) });
    const disposal = dispose(app);
    expect(thrown(() => resolve(app, 'it')).code).toBe('DISPOSED');
    await disposal;
  });

  it('lets a disposer make a new transient, though another of that service has gone', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      job: asFunction(() => open('job'), transient),
      first: asFunction((get) => ({ get }), { ...scoped, args: [lazy('#job')], dispose: ({ get }) => get() }),
    });
    const scope = createScope(app);
    resolve(scope, 'job');
    resolve(scope, 'first');
    await dispose(scope);
    expect(closed).toEqual(['job', 'job']);
  });
});
