import {
  asContainer,
  asFunction,
  asInput,
  createContainer,
  createScope,
  createScopePool,
  dispose,
  resolve,
  resolveAsync,
  start,
  TenonError,
} from 'tenon-di';
import * as v from 'valibot';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

const TENANT = { lifetime: 'scoped', scope: 'tenant' };

/** A pool whose scopes each have a `db`. `closed` lists the tenants whose `db` has been disposed. */
function tenants(options = {}, onDispose = (_db, _outcome) => {}) {
  const closed = [];
  const app = createContainer({
    tenant: asInput({ scope: 'tenant' }),
    db: asFunction(({ tenant }) => ({ tenant }), {
      ...TENANT,
      dispose: async (db, outcome) => {
        await onDispose(db, outcome);
        closed.push(db.tenant);
      },
    }),
  });
  const pool = createScopePool(app, { name: 'tenant', inputs: (tenant) => ({ tenant }), ...options });
  const dbOf = (key) => pool.use(key, (scope) => resolve(scope, 'db'));
  async function hold(key) {
    const lease = await pool.lease(key);
    return { ...lease, db: resolve(lease.scope, 'db') };
  }
  return { app, pool, closed, dbOf, hold };
}

const hasSettled = (promise) => Promise.race([promise.then(() => true), settled().then(() => false)]);
const breaks = ({ tenant }) => Promise.reject(new Error(`${tenant} is stuck`));

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe('a scope pool', () => {
  it('keeps one scope for each key, whose services the scopes inside it share', async () => {
    const { pool, dbOf } = tenants();
    const db = await dbOf('a');
    expect(await pool.use('a', (scope) => resolve(createScope(scope), 'db'))).toBe(db);
    expect(await dbOf('b')).toEqual({ tenant: 'b' });
  });

  it('gives concurrent first uses one scope, from one call of inputs', async () => {
    const inputs = vi.fn(async (tenant) => ({ tenant }));
    const { pool } = tenants({ inputs });
    const [first, second] = await Promise.all([pool.lease('a'), pool.use('a', (scope) => scope)]);
    expect(first.scope).toBe(second);
    expect(inputs.mock.calls).toEqual([['a']]);
  });

  it('compares keys as a Map does', async () => {
    const { pool, dbOf, closed } = tenants();
    const keys = [1, '1', {}, {}, Number.NaN];
    expect(new Set(await Promise.all([...keys, ...keys].map(dbOf))).size).toBe(5);
    await pool.evict(Number.NaN);
    expect(closed).toEqual([Number.NaN]);
  });

  it("passes on a user's error, and neither evicts the scope nor fails its outcome", async () => {
    const onDispose = vi.fn();
    const { pool, dbOf } = tenants({}, onDispose);
    const db = await dbOf('a');
    const error = new Error('no');
    expect(await rejection(pool.use('a', () => Promise.reject(error)))).toBe(error);
    expect(await dbOf('a')).toBe(db);
    await pool.close();
    expect(onDispose.mock.calls).toEqual([[db, { failed: false }]]);
  });

  it('counts a lease once, however often it is released', async () => {
    const { pool, hold, closed } = tenants();
    const [first, second] = [await hold('a'), await hold('a')];
    const evicted = pool.evict('a');
    await Promise.all([first.release(), first.release(), first[Symbol.asyncDispose]()]);
    expect(await hasSettled(evicted)).toBe(false);
    await second[Symbol.asyncDispose]();
    await evicted;
    expect(closed).toEqual(['a']);
  });

  it('replaces a scope that a user has disposed', async () => {
    const { pool, dbOf, closed } = tenants();
    const db = await dbOf('a');
    await pool.use('a', dispose);
    expect(await dbOf('a')).not.toBe(db);
    await pool.close();
    expect(closed).toEqual(['a', 'a']);
  });
});

describe('evict', () => {
  it("keeps a tenant's database open until its request is done", async () => {
    const { pool, closed } = tenants();
    const query = gate();
    const request = pool.use('a', async (tenant) => {
      const db = resolve(createScope(tenant), 'db');
      await query.promise;
      return [resolve(createScope(tenant), 'db') === db, [...closed]];
    });
    await settled();
    const evicted = pool.evict('a');
    expect(await hasSettled(evicted)).toBe(false);
    query.open();
    expect(await request).toEqual([true, []]);
    await evicted;
    expect(closed).toEqual(['a']);
  });

  it('gives the next user a new scope at once, and waits only for the old one', async () => {
    const { pool, hold, dbOf, closed } = tenants();
    const old = await hold('a');
    const evicted = pool.evict('a');
    const fresh = await hold('a');
    expect(fresh.db).not.toBe(old.db);
    await old.release();
    await evicted;
    expect(closed).toEqual(['a']);
    expect(await dbOf('a')).toBe(fresh.db);
  });

  it('waits for a disposal of its key that is already under way, and for no other', async () => {
    const disposer = gate();
    const { pool, dbOf } = tenants({}, () => disposer.promise);
    await dbOf('a');
    const calls = [pool.evict('a'), pool.evict('a'), pool.evict('unknown')];
    expect(await Promise.all(calls.map(hasSettled))).toEqual([false, false, true]);
    disposer.open();
    await Promise.all(calls);
  });
});

describe('max', () => {
  it('evicts the least recently used first', async () => {
    const { dbOf, closed } = tenants({ max: 2 });
    for (const key of 'abacd') await dbOf(key);
    await settled();
    expect(closed).toEqual(['b', 'a']);
  });

  it('is exceeded by scopes in use, and met again as they are released', async () => {
    const { hold, closed } = tenants({ max: 1 });
    const [a, b, c] = await Promise.all([...'abc'].map(hold));
    await settled();
    expect(closed).toEqual([]);
    for (const lease of [b, a, c]) await lease.release();
    await settled();
    expect(closed).toEqual(['b', 'a']);
  });

  it('does not let a key whose inputs fail push out a good one', async () => {
    const lookup = gate();
    const inputs = (tenant) => (tenant === 'a' ? { tenant } : lookup.promise);
    const { dbOf } = tenants({ max: 1, inputs });
    const db = await dbOf('a');
    const refused = rejection(dbOf('unknown'));
    await dbOf('a');
    lookup.fail(new Error('No such tenant.'));
    await refused;
    expect(await dbOf('a')).toBe(db);
  });
});

describe('idleMs', () => {
  it.each([0, 1000, 2 ** 31, 2 ** 34])(
    'of %d counts from the last release, and never in use',
    async (idleMs) => {
      vi.useFakeTimers();
      const { dbOf, hold, closed } = tenants({ idleMs });
      await dbOf('a');
      const lease = await hold('a');
      await vi.advanceTimersByTimeAsync(idleMs * 2);
      await lease.release();
      if (idleMs > 0) await vi.advanceTimersByTimeAsync(idleMs - 1);
      expect(closed).toEqual([]);
      await vi.advanceTimersByTimeAsync(1);
      expect(closed).toEqual(['a']);
    },
  );

  it('sets no timer for Infinity, and leaves none after close', async () => {
    vi.useFakeTimers();
    await tenants({ idleMs: Infinity, max: Infinity }).dbOf('a');
    expect(vi.getTimerCount()).toBe(0);
    const { pool, dbOf } = tenants({ idleMs: 1000 });
    await dbOf('a');
    expect(vi.getTimerCount()).toBe(1);
    await pool.close();
    expect(vi.getTimerCount()).toBe(0);
  });

  it('works where a timer is a number, as in a browser', async () => {
    const real = setTimeout;
    const { dbOf, closed } = tenants({ idleMs: 1 });
    const spy = vi.spyOn(globalThis, 'setTimeout').mockImplementation((...args) => Number(real(...args)));
    await dbOf('a');
    spy.mockRestore();
    await vi.waitFor(() => expect(closed).toEqual(['a']));
  });
});

describe('close', () => {
  it('refuses new users, waits for the last one, and shares its result', async () => {
    const { pool, dbOf, hold, closed } = tenants();
    await dbOf('idle');
    const lease = await hold('busy');
    const closing = pool.close();
    expect(pool[Symbol.asyncDispose]()).toBe(closing);
    for (const late of [dbOf('busy'), pool.lease('new')]) {
      const error = await rejection(late);
      expect(error).toBeInstanceOf(TenonError);
      expect([error.code, error.message]).toEqual([
        'DISPOSED',
        'The pool of "tenant" scopes has been closed.',
      ]);
    }
    expect([await hasSettled(closing), closed]).toEqual([false, ['idle']]);
    await lease.release();
    await closing;
    expect(closed).toEqual(['idle', 'busy']);
  });

  it('comes with the disposal of a container that has the pool as a service, before what its scopes use', async () => {
    const { closed, open } = ledger();
    const app = await start(
      createContainer({
        app: asContainer(),
        tenants: asFunction(({ app }) => createScopePool(app, { name: 'tenant', inputs: () => ({}) })),
        db: asFunction(async () => open('db'), { eager: false }),
        schema: asFunction(({ db }) => open('schema', { db }), TENANT),
      }),
    );
    const lease = await resolve(app, 'tenants').lease('a');
    const disposal = dispose(app);
    await settled();
    await resolveAsync(lease.scope, 'schema');
    await lease.release();
    await disposal;
    expect(closed).toEqual(['schema', 'db']);
  });
});

describe('inputs', () => {
  function withSocket(inputs, socketOptions = {}) {
    const outcomes = [];
    const socket = {};
    const app = createContainer({
      region: asInput({ scope: 'tenant', schema: v.string() }),
      socket: asInput({ scope: 'tenant', dispose: (_, outcome) => outcomes.push(outcome), ...socketOptions }),
    });
    const pool = createScopePool(app, { name: 'tenant', inputs: () => inputs(socket) });
    return { app, pool, outcomes };
  }

  it.each([
    [
      'throw',
      (error) => {
        throw error;
      },
    ],
    ['reject', (error) => Promise.reject(error)],
  ])('that %s are INPUT for all who wait, and are tried again', async (_, fail) => {
    const cause = new Error('The directory is down.');
    const inputs = vi.fn((tenant) => ({ tenant })).mockImplementationOnce(() => fail(cause));
    const { pool, dbOf } = tenants({ inputs });
    for (const error of await Promise.all([dbOf('a'), pool.lease('a')].map(rejection))) {
      expect(error).toBeInstanceOf(TenonError);
      expect(error).toMatchObject({ code: 'INPUT', cause });
      expect(error.message).toBe('Getting the inputs of a "tenant" scope failed: The directory is down.');
    }
    expect(await dbOf('a')).toEqual({ tenant: 'a' });
    await pool.close();
  });

  it('that are no object are INPUT', async () => {
    const { pool } = withSocket(() => {});
    expect((await rejection(pool.lease('a'))).message).toContain('must be an object, not undefined');
  });

  it.each(['evict', 'close'])(
    'that are pending at %s serve their user, and are then disposed',
    async (end) => {
      const lookup = gate();
      const { pool, outcomes } = withSocket((socket) =>
        lookup.promise.then(() => ({ socket, region: 'eu' })),
      );
      const used = pool.use('a', (scope) => [resolve(scope, 'region'), outcomes.length]);
      const ended = pool[end]('a');
      expect(await hasSettled(ended)).toBe(false);
      lookup.open();
      await ended;
      expect([await used, outcomes]).toEqual([['eu', 0], [{ failed: false }]]);
    },
  );

  it.each([
    ['one fails its schema', { region: 1 }],
    ['one is missing', {}],
    ['one is undeclared', { region: 'eu', other: 1 }],
  ])('are disposed if %s', async (_, rest) => {
    const { pool, outcomes } = withSocket((socket) => ({ ...rest, socket }));
    const error = await rejection(pool.lease('a'));
    await pool.close();
    expect([error.code, outcomes]).toEqual(['INPUT', [{ failed: true, error }]]);
  });

  it('are disposed if the container has gone meanwhile, and are not asked for after that', async () => {
    const lookup = gate();
    const { app, pool, outcomes } = withSocket((socket) =>
      lookup.promise.then(() => ({ socket, region: 'eu' })),
    );
    const pending = rejection(pool.lease('a'));
    await dispose(app);
    lookup.open();
    expect([(await pending).code, (await rejection(pool.lease('b'))).code]).toEqual(['DISPOSED', 'DISPOSED']);
    expect(outcomes).toHaveLength(1);
  });

  it('that are refused and then fail to close report both', async () => {
    const { pool } = withSocket((socket) => ({ socket }), { dispose: breaks });
    const error = await rejection(pool.lease('a'));
    expect([error.code, error.suppressed.message]).toEqual(['INPUT', 'Disposing "socket" failed.']);
  });
});

describe('a disposal that fails', () => {
  it('rejects the evict or close that waits for it, and is told to nobody else', async () => {
    const onError = vi.fn();
    const { pool, dbOf, hold } = tenants({ onError }, breaks);
    const [lease] = await Promise.all([hold('a'), dbOf('b'), dbOf('c')]);
    const evicted = rejection(pool.evict('a'));
    await lease.release();
    expect((await evicted).errors).toEqual([new Error('a is stuck')]);
    expect(await rejection(pool.close())).toMatchObject({
      message: 'Disposing "db" failed.',
      errors: [new Error('b is stuck'), new Error('c is stuck')],
    });
    expect(onError).not.toHaveBeenCalled();
  });

  it('goes to onError if nobody waits, and fails neither a user nor close', async () => {
    const onError = vi.fn();
    const { pool, dbOf } = tenants({ max: 1, onError }, ({ tenant }) => tenant === 'a' && breaks({ tenant }));
    await dbOf('a');
    await dbOf('b');
    await settled();
    await pool.close();
    expect(onError.mock.calls).toMatchObject([[{ errors: [new Error('a is stuck')] }, 'a']]);
  });

  it.each([
    ['there is no onError', undefined, { message: 'Disposing "db" failed.' }],
    ['onError fails too', () => Promise.reject('worse'), { errors: [expect.any(AggregateError), 'worse'] }],
  ])('is printed if %s', async (_, onError, expected) => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    await tenants({ idleMs: 0, onError }, breaks).dbOf('a');
    await vi.waitFor(() => expect(printed.mock.calls).toMatchObject([[expected]]));
  });
});

it('keeps nothing of the keys that it has evicted, whether or not their disposal failed', async () => {
  const { dbOf, closed } = tenants(
    { max: 2, idleMs: 60_000, onError() {} },
    ({ tenant }) => tenant.isOdd && breaks({}),
  );
  const refs = [];
  for (let i = 0; i < 50; i++) refs.push(new WeakRef((await dbOf({ isOdd: i % 2 })).tenant));
  await settled();
  closed.length = 0;
  // An optimisation that V8 has under way may hold a key for a moment.
  await vi.waitFor(() => {
    gc();
    expect(refs.filter((ref) => ref.deref())).toHaveLength(2);
  });
  await dbOf('keeps the pool alive');
});

describe('a wrong call', () => {
  it.each([
    [{ name: undefined }, '"name" to be a non-empty string, but it is undefined'],
    [{ name: '' }, '"name" to be a non-empty string'],
    [{ name: Symbol('tenant') }, '"name" to be a non-empty string, but it is a symbol'],
    [{ inputs: { tenant: 'a' } }, '"inputs" to be a function, but it is an object'],
    [{ inputs: undefined }, '"inputs" to be a function'],
    ...[0, -1, 1.5, Number.NaN, '5'].map((max) => [{ max }, '"max" to be a whole number from 1 up']),
    ...[-1, Number.NaN, '5', null].map((idleMs) => [{ idleMs }, '"idleMs" to be a number from 0 up']),
    [{ onError: true }, '"onError" to be a function'],
    [{ idleMS: 5 }, 'Did you mean "idleMs"?'],
  ])('with the option %o is DEFINITION', (options, words) => {
    expect(thrown(() => tenants(options))).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining(words),
    });
  });

  it('with no options, no container or no function is DEFINITION, and opens nothing', async () => {
    const inputs = vi.fn();
    const { app, pool } = tenants({ inputs });
    expect(thrown(() => createScopePool(app)).message).toContain('"options" to be an object');
    expect(thrown(() => createScopePool({}, { name: 'tenant', inputs })).code).toBe('DEFINITION');
    expect((await rejection(pool.use('a'))).message).toContain('use needs "fn" to be a function');
    expect(inputs).not.toHaveBeenCalled();
  });
});
