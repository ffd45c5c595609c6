// Plays random scripts against a pool that is a service, with faults injected, and compares it with a plain model.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { settled } from '../support/resources.ts';
import { cases, patience } from './settings.ts';
import { tenon } from './tenon.ts';

const IDLE_MS = 100;
const {
  asContainer,
  asFunction,
  asInput,
  createContainer,
  createScopePool,
  dispose,
  resolve,
  resolveAsync,
  withScope,
} = tenon;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

const key = fc.constantFrom('a', 'b', 'c', 'd');
const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ is: fc.constantFrom('use', 'lease'), key }) },
  { weight: 12, arbitrary: fc.record({ is: fc.constant('proceed'), pick: fc.nat(5) }) },
  { weight: 2, arbitrary: fc.record({ is: fc.constant('evict'), key }) },
  { weight: 2, arbitrary: fc.record({ is: fc.constant('wait'), ms: fc.constantFrom(40, 60, IDLE_MS) }) },
);
const scripts = fc.record({
  max: fc.constantFrom(1, 2, Infinity),
  idleMs: fc.constantFrom(IDLE_MS, Infinity),
  steps: fc.array(fc.tuple(step, fc.boolean()), { maxLength: 60, size: 'max' }),
  // What each factory, disposer, lookup and user does, in turn.
  fates: fc.array(fc.constantFrom('ok', 'ok', 'ok', 'slow', 'slow', 'fail', 'slow fail'), { minLength: 7 }),
  end: fc.record({ is: fc.constantFrom('close', 'dispose'), before: fc.nat(10) }),
});

/** An application whose every step may be slow or fail, and which notes each guarantee that is broken. */
function createWorld({ max, idleMs, fates }) {
  const world = { paused: [], instances: [], broken: [], disposalErrors: [], heard: new Set() };
  let turn = 0;

  async function act(what) {
    const fate = fates[turn++ % fates.length];
    if (fate.includes('slow')) await new Promise((go) => world.paused.push(go));
    if (fate.includes('fail')) throw new Error(what);
  }
  function open(name, tenant, needs = []) {
    if (needs.some((each) => each.disposals > 0)) world.broken.push(`${name} was built on what is closed`);
    const instance = { name, tenant, needs, users: 0, disposals: 0, isClosed: false };
    world.instances.push(instance);
    return instance;
  }
  async function close(instance, { failed }) {
    const { name, users, isRefused } = instance;
    instance.disposals++;
    if (users > 0) world.broken.push(`${name} was disposed under a user`);
    if (world.instances.some((each) => !each.isClosed && each.needs.includes(instance)))
      world.broken.push(`${name} was disposed before a dependant`);
    if (name !== 'job' && failed !== Boolean(isRefused)) world.broken.push(`${name} got a wrong outcome`);
    await act('disposer').catch((error) => {
      world.disposalErrors.push(error);
      instance.isClosed = true;
      throw error;
    });
    instance.isClosed = true;
  }
  function hear(error) {
    world.heard.add(error);
    for (const inner of [...(error.errors ?? []), error.suppressed]) if (inner) hear(inner);
  }
  async function inputs(tenant) {
    await act('lookup');
    const socket = open('socket', tenant);
    socket.isRefused = fates[turn % fates.length] === 'fail';
    return socket.isRefused ? { undeclared: true, socket } : { socket };
  }

  const app = createContainer({
    app: asContainer(),
    tenants: asFunction(({ app }) =>
      createScopePool(app, { name: 'tenant', inputs, max, idleMs, onError: hear }),
    ),
    db: asFunction(() => open('db'), { dispose: close }),
    socket: asInput({ scope: 'tenant', dispose: close }),
    schema: asFunction(
      ({ socket, db }) => act('factory').then(() => open('schema', socket.tenant, [socket, db])),
      { lifetime: 'scoped', scope: 'tenant', dispose: close },
    ),
    job: asFunction(({ schema }) => open('job', schema.tenant, [schema]), {
      lifetime: 'scoped',
      dispose: close,
    }),
  });

  async function work(tenant, scope) {
    const socket = resolve(scope, 'socket');
    if (socket.tenant !== tenant || socket.disposals > 0) world.broken.push('a user got a wrong scope');
    socket.users++;
    try {
      await withScope(scope, {}, (each) => resolveAsync(each, 'job').then(() => act('user')));
    } finally {
      socket.users--;
    }
  }

  return { ...world, app, pool: resolve(app, 'tenants'), work, hear };
}

it(
  'disposes each instance once, after its dependants and its last user, and never hangs',
  patience,
  async () => {
    const seen = { refused: 0, failedDisposals: 0, reopened: 0 };
    const property = fc.asyncProperty(scripts, async (script) => {
      const { app, pool, work, hear, paused, instances, broken, disposalErrors, heard } = createWorld(script);
      let unfinished = 0;
      function begin(promise) {
        unfinished++;
        promise.catch(hear).then(() => unfinished--);
      }
      /** When `ending` is over, no scope that was open for one of `keys` at its start may still be. */
      function awaitClosed(keys, ending) {
        const due = instances.filter(({ name, tenant }) => name === 'socket' && keys.includes(tenant));
        const check = () => due.every((each) => each.isClosed) || broken.push('it did not wait');
        begin(ending().finally(check));
      }
      const play = {
        use: ({ key }) => begin(pool.use(key, (scope) => work(key, scope))),
        lease: ({ key }) =>
          begin(
            pool.lease(key).then(({ scope, release }) => work(key, scope).finally(release).finally(release)),
          ),
        proceed: ({ pick }) => paused.splice(pick % (paused.length || 1), 1)[0]?.(),
        evict: ({ key }) => awaitClosed([key], () => pool.evict(key)),
        wait: ({ ms }) => vi.advanceTimersByTime(ms),
        close: () => awaitClosed([...'abcd'], () => pool.close()),
        dispose: () => awaitClosed([...'abcd'], () => dispose(app)),
      };

      const steps = script.steps.toSpliced(-script.end.before || script.steps.length, 0, [script.end, false]);
      for (const [each, isThenSettled] of steps) {
        play[each.is](each);
        if (isThenSettled) await settled();
      }
      play.dispose();
      for (await settled(); paused.length > 0; await settled()) paused.shift()();

      expect({ broken, unfinished, timers: vi.getTimerCount() }).toEqual({
        broken: [],
        unfinished: 0,
        timers: 0,
      });
      expect(instances.filter(({ disposals, isClosed }) => disposals !== 1 || !isClosed)).toEqual([]);
      expect(disposalErrors.filter((error) => !heard.has(error))).toEqual([]);
      const schemas = instances.filter(({ name }) => name === 'schema');
      seen.reopened += schemas.length - new Set(schemas.map(({ tenant }) => tenant)).size;
      seen.refused += instances.filter(({ isRefused }) => isRefused).length;
      seen.failedDisposals += disposalErrors.length;
    });
    await fc.assert(property, cases(300));
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(50);
  },
);

/** The rules of a pool, over a list of scopes in the order of their last release. */
function createModel({ max, idleMs }) {
  let [all, now, count] = [[], 0, 0];
  function tidy() {
    const kept = () => all.filter((each) => !each.isEvicted);
    for (const each of kept()) each.isEvicted = each.users === 0 && now - each.since >= idleMs;
    for (const each of kept()) each.isEvicted = each.users === 0 && kept().length > max;
    all = all.filter((each) => each.users > 0 || !each.isEvicted);
  }
  const current = (key) => all.find((each) => each.key === key && !each.isEvicted);
  return {
    lease(key) {
      if (!current(key)) all.push({ key, id: count++, users: 0 });
      current(key).users++;
      return current(key);
    },
    release(scope) {
      Object.assign(scope, { users: scope.users - 1, since: now });
      all = [...all.filter((each) => each !== scope), scope];
    },
    evict: (key) => Object.assign(current(key) ?? {}, { isEvicted: true }),
    wait: (ms) => (now += ms),
    open() {
      tidy();
      return new Set(all.map(({ id }) => id));
    },
  };
}

it('keeps open exactly the scopes that the model keeps', patience, async () => {
  const property = fc.asyncProperty(scripts, async ({ max, idleMs, steps }) => {
    const open = new Set();
    let count = 0;
    function inputs() {
      open.add(count);
      return { id: count++ };
    }
    const app = createContainer({ id: asInput({ scope: 'tenant', dispose: (id) => open.delete(id) }) });
    const pool = createScopePool(app, { name: 'tenant', inputs, max, idleMs });
    const model = createModel({ max, idleMs });
    const held = [];
    for (const [{ is, key, pick, ms }] of steps) {
      if (is === 'use' || is === 'lease') {
        const [lease, expected] = [await pool.lease(key), model.lease(key)];
        expect(resolve(lease.scope, 'id')).toBe(expected.id);
        held.push(() => [lease.release(), model.release(expected)]);
      } else if (is === 'proceed') held.splice(pick % (held.length || 1), 1)[0]?.();
      else if (is === 'evict') for (const each of [pool, model]) each.evict(key);
      else for (const wait of [vi.advanceTimersByTime, model.wait]) wait(ms);
      await settled();
      expect(open).toEqual(model.open());
    }
    vi.clearAllTimers();
  });
  await fc.assert(property, cases(200));
});
