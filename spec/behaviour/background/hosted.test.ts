import { setTimeout as sleep } from 'node:timers/promises';
import {
  asContainer,
  asExternal,
  asFunction,
  asHandler,
  asInput,
  asLifecycle,
  asTask,
  asTransaction,
  asValue,
  build,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  dispose,
  formatGraph,
  graph,
  lazy,
  override,
  register,
  resolve,
  resolveAsync,
  start,
  wrap,
} from 'tenon-di';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

describe('asHandler', () => {
  function office(options) {
    const log = [];
    const app = createContainer(
      {
        send: asHandler(({ job, invoices }) => invoices.send(job), { scope: 'job' }),
        job: asInput({ scope: 'job' }),
        invoices: asFunction(({ tx, mailer }) => ({ send: (job) => job(tx, mailer) }), {
          lifetime: 'scoped',
        }),
        tx: asTransaction(({ db }, use) =>
          use(db).then(
            () => log.push('commit'),
            () => log.push('rollback'),
          ),
        ),
        db: asFunction(() => settled().then(() => log.push('db opened')), {
          dispose: () => log.push('db closed'),
        }),
        mailer: asValue('real'),
      },
      options,
    );
    return { app, log };
  }

  it('runs each call in a scope of its own, and commits before it gives the result', async () => {
    const { app, log } = office();
    const send = resolve(await start(app), 'send');
    for (let i = 0; i < 60; i++)
      expect([await send({ job: async () => i }), log.pop()]).toEqual([i, 'commit']);
  });

  it('rolls back a call that throws, and rejects with its very error', async () => {
    const { app, log } = office();
    const boom = new RangeError('boom');
    const send = await resolveAsync(app, 'send');
    expect(await rejection(send({ job: () => Promise.reject(boom) }))).toBe(boom);
    expect(log).toEqual(['db opened', 'rollback']);
  });

  it('rejects wrong inputs, and needs none if its scope has none', async () => {
    const send = await resolveAsync(office().app, 'send');
    expect((await rejection(send())).code).toBe('INPUT');
    expect((await rejection(send({ job: 1, user: 2 }))).code).toBe('INPUT');
    expect(await resolve(createContainer({ tick: asHandler(() => 'tock') }), 'tick')()).toBe('tock');
  });

  it('needs only the inputs that its work reaches, and checks all that it is passed', async () => {
    const app = createContainer({
      user: asInput(),
      id: asInput({ schema: { type: 'number' } }),
      tick: asHandler(() => 'tock'),
      greet: asHandler(({ user }) => user),
    });
    const [tick, greet] = [resolve(app, 'tick'), resolve(app, 'greet')];
    expect([await tick(), await greet({ user: 'ada' })]).toEqual(['tock', 'ada']);
    const errors = await Promise.all(
      [greet({ id: 1 }), tick({ id: 'one' }), tick({ who: 1 }), tick(5)].map(rejection),
    );
    expect(errors.map(({ code }) => code)).toEqual(['INPUT', 'INPUT', 'INPUT', 'INPUT']);
  });

  it('starts after the singletons that it reaches', async () => {
    const { app, log } = office();
    await start(register(app, { worker: asFunction(({ send }) => log.push(`worker got a ${typeof send}`)) }));
    expect(log).toEqual(['db opened', 'worker got a function']);
    expect(thrown(() => resolve(office().app, 'send')).code).toBe('ASYNC');
  });

  it('is not handed out if a singleton that it reaches fails', async () => {
    const app = override(office().app, { db: asFunction(() => Promise.reject(new Error('down'))) });
    expect(await rejection(resolveAsync(app, 'send'))).toMatchObject({
      code: 'BUILD',
      cause: { message: 'down' },
    });
  });

  it('leaves unbuilt what a singleton that it reaches only asks for lazily', async () => {
    const { open, opened } = ledger();
    const app = createContainer({
      spare: asFunction(() => open('spare')),
      db: asFunction((getSpare) => open('db', { getSpare }), { args: [lazy('#spare')] }),
      send: asHandler(({ db }) => db),
    });
    await resolveAsync(app, 'send');
    expect(opened).toEqual(['db']);
  });

  it('takes calls until its dependants are disposed, and finishes them before its singletons close', async () => {
    const { app, log } = office();
    const [slow, calls] = [gate(), []];
    const worker = asFunction(({ send }) => ({ send }), {
      dispose: async ({ send }) => {
        log.push(await send({ job: () => 'last job' }));
        calls.push(send({ job: () => slow.promise }));
      },
    });
    const whole = await start(register(app, { worker }));
    const send = resolve(whole, 'send');
    const disposal = dispose(whole);
    await settled();
    expect(await rejection(send({ job: () => {} }))).toMatchObject({
      code: 'DISPOSED',
      path: ['send'],
      message: expect.stringMatching(/"send" takes no more calls.*must depend on it/s),
    });
    expect(log).toEqual(['db opened', 'commit', 'last job']);
    slow.open('slow job');
    await disposal;
    expect([log.slice(3), await calls[0]]).toEqual([['commit', 'db closed'], 'slow job']);
  });

  it('is named by a disposal that misses its deadline', async () => {
    const { app } = office();
    (await resolveAsync(app, 'send'))({ job: () => gate().promise });
    dispose(app);
    await settled();
    const error = await rejection(dispose(app, undefined, { signal: AbortSignal.abort() }));
    expect(error.message).toContain('a call of "send" is still running');
  });

  it('is disposed before a holder of the container that its work first builds later', async () => {
    const { open, closed } = ledger();
    const slow = gate();
    const app = createContainer({
      app: asContainer(),
      tenants: asFunction(({ app }) => open('tenants', { app }), { eager: false }),
      step: asFunction((get) => ({ get }), { lifetime: 'scoped', args: [lazy('#tenants')] }),
      send: asHandler(({ step }) => step.get() && slow.promise),
    });
    resolve(await start(app), 'send')();
    const disposal = dispose(app);
    await settled();
    expect(closed).toEqual([]);
    slow.open();
    await disposal;
    expect(closed).toEqual(['tenants']);
  });

  it('outlasts a server that reaches it only through the container', async () => {
    const answers = [];
    const app = createContainer({
      app: asContainer(),
      server: asFunction(({ app }) => ({ app }), {
        dispose: async ({ app }) => answers.push(await resolve(app, 'send')()),
      }),
      pool: asFunction(({ app }) => settled().then(() => ({ app })), {
        dispose: () => answers.push('pool closed'),
      }),
      send: asHandler(({ pool }) => pool && 'sent'),
    });
    await dispose(await start(app));
    expect(answers).toEqual(['sent', 'pool closed']);
  });

  it('does not reject for a disposer once it has stored something, since a queue would run the job again', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const app = register(office().app, {
      outbox: asFunction(() => ({}), {
        lifetime: 'scoped',
        dispose: () => Promise.reject(new Error('no mail')),
      }),
      stores: asHandler(({ tx, outbox }) => tx && outbox && 'stored'),
      reads: asHandler(({ outbox }) => outbox),
    });
    await start(app);
    expect(await resolve(app, 'stores')()).toBe('stored');
    expect((await rejection(resolve(app, 'reads')())).message).toBe('Disposing "outbox" failed.');
    expect(printed.mock.calls).toMatchObject([[{ message: 'Disposing "outbox" failed.' }]]);
  });

  it('rejects if a commit step fails, although an earlier one has stored something', async () => {
    const app = createContainer({
      tx: asFunction(() => ({}), { lifetime: 'scoped', commit: () => Promise.reject(new Error('no')) }),
      em: asFunction(({ tx }) => ({ tx }), { lifetime: 'scoped', commit() {} }),
      send: asHandler(({ em }) => em),
    });
    expect((await rejection(resolve(app, 'send')())).code).toBe('COMMIT');
  });

  it('may reach itself, and the worker that calls it', async () => {
    const app = createContainer({
      n: asInput(),
      count: asHandler(async ({ n, count, worker }) =>
        n ? `${n} ${await count({ n: n - 1 })}` : worker.name,
      ),
      worker: asFunction(({ count }) => ({ name: 'go', count })),
    });
    expect(await resolve(await start(app), 'worker').count({ n: 2 })).toBe('2 1 go');
  });

  it('fails the start if its scope cannot give what it reaches', async () => {
    const { app, log } = office();
    const wrong = override(register(app, { user: asInput() }), {
      invoices: asFunction(({ user }) => ({ user }), { lifetime: 'scoped' }),
    });
    expect(check(wrong)).toEqual([
      {
        code: 'NO_SCOPE',
        path: ['send', 'invoices', 'user'],
        message: expect.stringContaining(
          'The handler "send" runs in a "job" scope, but needs "user", which is an input of an unnamed scope.',
        ),
      },
    ]);
    expect([(await rejection(start(wrong))).code, log]).toEqual(['NO_SCOPE', []]);
    expect(check(override(wrong, { user: asInput({ optional: true }) }))).toEqual([]);
  });

  it('is checked for named scopes, missing names and unseen reads', () => {
    const db = asFunction(() => ({}), { lifetime: 'scoped', scope: 'tenant' });
    const send = asHandler(({ db }) => db);
    expect(check(createContainer({ db, send }))).toMatchObject([{ code: 'NO_SCOPE', path: ['send', 'db'] }]);
    const tenant = createScope(createContainer({ db }), {}, { name: 'tenant' });
    expect(check(createChild(tenant, { send }))).toEqual([]);
    expect(check(createContainer({ send }))).toMatchObject([{ code: 'MISSING', path: ['send', 'db'] }]);
    const unseen = createContainer({ send: asHandler((services) => Reflect.get(services, 'db')) });
    expect(check(unseen, { strict: true })).toMatchObject([{ code: 'UNSURE', path: ['send'] }]);
    expect(check(office().app, { strict: true })).toEqual([]);
  });

  it('is told only of the first service that is out of its reach, and how to mend that', () => {
    const messagesOf = (db) =>
      check(
        createContainer({
          db,
          url: asInput({ scope: 'tenant' }),
          send: asHandler(({ db }) => db, { scope: 'job' }),
        }),
      ).map(({ message }) => message);
    expect(messagesOf(asFunction(({ url }) => url, { lifetime: 'scoped', scope: 'tenant' }))).toEqual([
      expect.stringMatching(/"db", which lives in a "tenant" scope\..*take scope off "db"/s),
    ]);
    expect(messagesOf(asInput())).toEqual([expect.stringMatching(/If the caller passes "db".*optional/s)]);
  });

  it('is not blamed for what a singleton that it reaches needs', () => {
    const app = createContainer({
      user: asInput({ scope: 'request' }),
      cache: asFunction(({ user }) => ({ user })),
      send: asHandler(({ cache }) => cache),
    });
    expect(check(app).map(({ code }) => code)).toEqual(['CAPTIVE']);
  });

  it('is one node of the graph, with edges to what it reaches', () => {
    const drawn = graph(office().app);
    expect(drawn.nodes.filter(({ key }) => key === 'send')).toMatchObject([
      { kind: 'handler', lifetime: 'singleton' },
    ]);
    expect(drawn.edges.filter(({ from }) => from === 'send')).toEqual([
      { from: 'send', to: 'job', kind: 'lazy' },
      { from: 'send', to: 'invoices', kind: 'lazy' },
    ]);
    expect(formatGraph(drawn, 'tree')).toContain('singleton handler');
  });

  it('sees fakes, through override, share, a child, wrap and compose', async () => {
    const { app } = office();
    await start(app);
    const mailerOf = async (container, key = 'send') =>
      (await resolveAsync(container, key))({ job: (_, mailer) => mailer });
    const fake = { mailer: asValue('fake') };
    expect(await mailerOf(override(app, fake))).toBe('fake');
    expect(await mailerOf(override(app, fake, { share: true }))).toBe('fake');
    expect(await mailerOf(createChild(app, fake))).toBe('fake');
    expect(await mailerOf(wrap(app, 'send', (send) => async (inputs) => `${await send(inputs)}!`))).toBe(
      'real!',
    );
    const module = override(app, { mailer: asExternal() });
    expect(await mailerOf(compose(createContainer(fake), { office: module }), 'office.send')).toBe('fake');
    expect(await mailerOf(app)).toBe('real');
  });

  it('tells onEvent of itself once, and of its services with their scope', async () => {
    const events = [];
    const { app } = office({ onEvent: ({ type, key, scope }) => events.push(`${type} ${key} ${scope}`) });
    await resolve(await start(app), 'send')({ job: () => {} });
    expect(events).toEqual([
      'built db undefined',
      'built send undefined',
      'built tx job',
      'built invoices job',
      'disposed tx job',
    ]);
  });
});

describe('asTask', () => {
  it('begins when the start has succeeded, and is awaited before its dependencies close', async () => {
    const { open, closed } = ledger();
    const [slow, lastStep, log] = [gate(), gate(), []];
    const task = (name) =>
      asTask(async ({ db }, { signal }) => {
        log.push(`${name} began with ${db.name}`);
        await new Promise((resolve) => signal.addEventListener('abort', resolve));
        log.push(`${name} was told`);
        await lastStep.promise;
      });
    const app = createContainer({
      a: task('a'),
      b: task('b'),
      db: asFunction(() => open('db')),
      cache: asFunction(() => slow.promise),
    });
    const starting = start(app);
    await settled();
    expect(log).toEqual([]);
    slow.open();
    await starting;
    await start(app);
    expect(log.splice(0)).toEqual(['a began with db', 'b began with db']);
    const disposal = dispose(app);
    await settled();
    expect([log, closed]).toEqual([['a was told', 'b was told'], []]);
    lastStep.open();
    await disposal;
    expect(closed).toEqual(['db']);
  });

  it('never begins after a failed start, and begins once if that is tried again', async () => {
    let [attempts, runs] = [0, 0];
    const app = createContainer({
      relay: asTask(() => runs++),
      db: asFunction(async () => (attempts++ ? {} : Promise.reject(new Error('down')))),
    });
    await rejection(start(app));
    await settled();
    expect(runs).toBe(0);
    await start(app);
    expect(runs).toBe(1);
  });

  it.each([
    [
      'the reason of its signal',
      (signal) => new Promise((_, no) => signal.addEventListener('abort', () => no(signal.reason))),
    ],
    [
      'an error that has the abort as its cause',
      (signal) =>
        sleep(60_000, undefined, { signal }).catch((cause) => Promise.reject(new Error('relay', { cause }))),
    ],
    ["the AbortError of Node's timers", (signal) => sleep(60_000, undefined, { signal })],
  ])('may end by throwing %s', async (_, wait) => {
    const app = await start(createContainer({ relay: asTask((_, { signal }) => wait(signal)) }));
    await expect(dispose(app)).resolves.toBeUndefined();
  });

  it('is not told to stop by a second start, nor by a start that failed before it began', async () => {
    let [attempts, signals] = [0, []];
    const app = createContainer({
      relay: asTask((_, { signal }) => signals.push(signal)),
      db: asFunction(async () => (attempts++ ? {} : Promise.reject(new Error('down')))),
    });
    resolve(app, 'relay');
    await rejection(start(app));
    await start(app);
    await start(app);
    expect(signals).toMatchObject([{ aborted: false }]);
  });

  it('stops the application with its error, and says so', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const [boom, outcomes] = [new Error('boom'), []];
    const app = createContainer({
      db: asFunction(() => ({}), { dispose: (_, outcome) => outcomes.push(outcome) }),
      relay: asTask(() => Promise.reject(boom)),
    });
    await start(app);
    await settled();
    expect(outcomes).toEqual([{ failed: true, error: boom }]);
    expect(printed.mock.calls).toEqual([['The task "relay" failed.', boom]]);
  });

  it('fails the disposal if it throws something else while it stops', async () => {
    const boom = new Error('boom');
    const relay = asTask(
      (_, { signal }) => new Promise((_, no) => signal.addEventListener('abort', () => no(boom))),
    );
    expect((await rejection(dispose(await start(createContainer({ relay }))))).errors).toEqual([boom]);
  });

  it('is checked as a singleton, is drawn, and can be replaced', async () => {
    const app = createContainer({ user: asInput(), relay: asTask(({ user }) => user) });
    expect(check(app)).toMatchObject([{ code: 'CAPTIVE', path: ['relay', 'user'] }]);
    expect(check(app)[0].message).toContain('asHandler');
    expect(graph(app).nodes[1].kind).toBe('task');
    await start(override(app, { relay: asValue(undefined) }));
  });

  it('runs for a copy that shares, and not again for a child', async () => {
    let runs = 0;
    const app = createContainer({ relay: asTask(() => runs++) });
    await start(register(app, { more: asValue(1) }, { share: true }));
    expect(runs).toBe(1);
    await start(createChild(await start(app), {}));
    expect(runs).toBe(2);
  });
});

describe('asLifecycle', () => {
  it('follows the container from new to stopped', async () => {
    const seen = [];
    const note = (lifecycle) => seen.push(`${lifecycle.state} ${lifecycle.signal.aborted}`);
    const app = createContainer({
      lifecycle: asLifecycle(),
      db: asFunction(({ lifecycle }) => note(lifecycle) && { lifecycle }, {
        dispose: (db) => note(db.lifecycle),
      }),
    });
    const lifecycle = resolve(app, 'lifecycle');
    note(lifecycle);
    await start(app);
    note(lifecycle);
    expect(lifecycle.stop()).toBeUndefined();
    lifecycle.stop();
    await dispose(app);
    note(lifecycle);
    expect(seen).toEqual(['new false', 'starting false', 'ready false', 'stopping true', 'stopped true']);
  });

  it('stays ready, with its signal quiet, through a further start', async () => {
    const app = await start(createContainer({ lifecycle: asLifecycle() }));
    const lifecycle = resolve(app, 'lifecycle');
    const again = start(app);
    expect(lifecycle.state).toBe('ready');
    await again;
    expect([lifecycle.state, lifecycle.signal.aborted]).toEqual(['ready', false]);
  });

  it('is stopping until the last disposer has run, if a disposal overtakes the start', async () => {
    const [slow, seen] = [gate(), []];
    const app = createContainer({
      lifecycle: asLifecycle(),
      db: asFunction(({ lifecycle }) => slow.promise.then(() => ({ lifecycle })), {
        dispose: ({ lifecycle }) => seen.push(lifecycle.state),
      }),
      cache: asFunction(() => ({}), { eager: false, dispose: () => seen.push(lifecycle.state) }),
    });
    const lifecycle = resolve(app, 'lifecycle');
    resolve(app, 'cache');
    const both = Promise.allSettled([start(app), dispose(app)]);
    slow.open();
    await both;
    expect([seen, lifecycle.state]).toEqual([['stopping', 'stopping'], 'stopped']);
  });

  it('fires its signal as a rollback begins, which frees a build that waits, and has a new one for the next start', async () => {
    let attempts = 0;
    const app = createContainer({
      lifecycle: asLifecycle(),
      patient: asFunction(({ lifecycle: { signal } }) => attempts || sleep(60_000, undefined, { signal })),
      db: asFunction(async () => (attempts++ ? {} : Promise.reject(new Error('down')))),
    });
    const lifecycle = resolve(app, 'lifecycle');
    const first = lifecycle.signal;
    expect((await rejection(start(app))).message).toContain('down');
    expect([lifecycle.state, first.aborted]).toEqual(['stopped', true]);
    await start(app);
    expect([lifecycle.state, lifecycle.signal.aborted]).toEqual(['ready', false]);
  });

  it('reports a disposal that fails after stop, since nobody waits for it', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const db = asFunction(() => ({}), { dispose: () => Promise.reject(new Error('no')) });
    resolve(await start(createContainer({ lifecycle: asLifecycle(), db })), 'lifecycle').stop();
    await settled();
    expect(printed.mock.calls).toMatchObject([[{ message: 'Disposing "db" failed.' }]]);
  });

  it('reports a failed disposal once, however often stop is called', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const db = asFunction(() => ({}), { dispose: () => Promise.reject(new Error('no')) });
    const lifecycle = resolve(await start(createContainer({ lifecycle: asLifecycle(), db })), 'lifecycle');
    lifecycle.stop();
    lifecycle.stop();
    await settled();
    expect(printed).toHaveBeenCalledOnce();
  });

  it('tells the disposers whether it was stopped with an error, and prints that error', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const [boom, outcomes] = [new Error('boom'), []];
    const db = asFunction(() => ({}), { dispose: (_, outcome) => outcomes.push(outcome) });
    for (const error of [undefined, boom]) {
      resolve(await start(createContainer({ lifecycle: asLifecycle(), db })), 'lifecycle').stop(error);
      await settled();
    }
    expect(outcomes).toEqual([{ failed: false }, { failed: true, error: boom }]);
    expect(printed.mock.calls).toEqual([['The application was stopped with an error.', boom]]);
  });

  it('belongs to the outermost container', async () => {
    const module = createContainer({ lifecycle: asLifecycle() });
    const host = await start(compose(createContainer(), { jobs: module }));
    const copy = register(host, { more: asValue(1) }, { share: true });
    const states = [host, copy, createChild(host, {})].map((each) => resolve(each, 'jobs.lifecycle').state);
    expect([...states, resolve(module, 'lifecycle').state]).toEqual(['ready', 'new', 'new', 'new']);
    expect(graph(module).nodes[0].kind).toBe('lifecycle');
  });
});

describe('handlers, tasks and lifecycles', () => {
  it.each([
    [asHandler(undefined), '"it" needs "function" to be a function'],
    [asHandler(class {}), '"it" is a class'],
    [asHandler(() => {}, { scope: '' }), '"it" needs "scope" to be a non-empty string'],
    [asHandler(() => {}, { lifetime: 'scoped' }), '"it" has an unknown option "lifetime"'],
    [asTask(() => {}, { scope: 'job' }), '"it" has an unknown option "scope"'],
  ])('refuse bad option %# by name', (it, message) => {
    expect(thrown(() => createContainer({ it })).message).toContain(message);
  });

  it('cannot be built outside a container', () => {
    for (const each of [asHandler(() => {}), asTask(() => {}), asLifecycle()]) {
      expect(thrown(() => build(createContainer(), each)).code).toBe('DEFINITION');
    }
  });

  it.each(['handler', 'task', 'lifecycle'])("leave a program's own kind named %s alone", (factory) => {
    const factories = { [factory]: { create: (name) => ({ [name]: asValue('own') }) } };
    expect(resolve(createContainer({ it: { factory } }, { factories }), 'it')).toBe('own');
  });
});

describe('two starts that overlap', () => {
  it('share one attempt, and its one rollback', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      cache: asFunction(() => open('cache')),
      db: asFunction(() => gate().promise),
    });
    const first = new AbortController();
    const both = [start(app, { signal: first.signal }), start(app)].map(rejection);
    first.abort('enough');
    expect([await Promise.all(both), closed]).toEqual([['enough', 'enough'], ['cache']]);
  });
});

describe('start with timeoutMs', () => {
  it('rejects with LIMIT, names what is being built and what waits, and rolls back', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { open, closed } = ledger();
    const slow = gate();
    const app = createContainer({
      cache: asFunction(() => open('cache')),
      db: asFunction(() => slow.promise.then(() => open('db'))),
      repo: asFunction(({ db }) => db),
      api: asFunction(({ repo }) => repo),
    });
    const starting = rejection(start(app, { timeoutMs: 30_000 }));
    await vi.advanceTimersByTimeAsync(30_000);
    expect(await starting).toMatchObject({
      code: 'LIMIT',
      path: ['db'],
      message:
        'The start took more than 30000 ms.\n  Still being built: "db". Waiting for that: "repo", "api".',
    });
    expect(closed).toEqual(['cache']);
    slow.open();
    await dispose(app);
    expect(closed).toEqual(['cache', 'db']);
  });

  it('leaves no timer after a start in time, and still obeys a signal', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    await start(createContainer(), { timeoutMs: 5 });
    const stop = new AbortController();
    const starting = start(createContainer({ db: asFunction(() => gate().promise) }), {
      timeoutMs: 5,
      signal: stop.signal,
    });
    stop.abort('enough');
    expect([await rejection(starting), vi.getTimerCount()]).toEqual(['enough', 0]);
  });

  it('refuses what is no duration', async () => {
    expect((await rejection(start(createContainer(), { timeoutMs: '5' }))).message).toContain('"timeoutMs"');
  });
});

describe('onEvent', () => {
  it('is told the step and the error of each failure', async () => {
    const [events, boom] = [[], new Error('boom')];
    const fail = () => {
      throw boom;
    };
    const app = createContainer(
      {
        now: asFunction(fail, { lifetime: 'transient' }),
        later: asFunction(async () => fail(), { lifetime: 'transient' }),
        last: asFunction(() => ({}), { dispose: fail }),
      },
      {
        onEvent: ({ type, key, step, error }) =>
          type === 'failed' && events.push([key, step, error === boom]),
      },
    );
    for (const key of ['now', 'later', 'last']) await resolveAsync(app, key).catch(() => {});
    await rejection(dispose(app));
    expect(events).toEqual([
      ['now', 'build', true],
      ['later', 'build', true],
      ['last', 'dispose', true],
    ]);
  });

  it('is given no field that has nothing to say', () => {
    const onEvent = vi.fn();
    resolve(createContainer({ db: asFunction(() => 1) }, { onEvent }), 'db');
    expect(onEvent.mock.calls).toStrictEqual([[{ type: 'built', key: 'db', ms: expect.any(Number) }]]);
  });

  it('may reject, which is reported as a throw is', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const boom = new Error('boom');
    resolve(createContainer({ db: asFunction(() => 1) }, { onEvent: () => Promise.reject(boom) }), 'db');
    await settled();
    expect(printed.mock.calls).toEqual([[boom]]);
  });
});
