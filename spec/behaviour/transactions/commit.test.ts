import {
  asAlias,
  asClass,
  asContainer,
  asFunction,
  asInput,
  asValue,
  build,
  check,
  commit,
  compose,
  createChild,
  createContainer,
  createScope,
  createScopePool,
  dispose,
  lazy,
  resolve,
  resolveAsync,
  withScope,
  wrap,
} from 'tenon-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, settled } from '../../support/resources.ts';

/** Makes scoped services that write to `log` when they commit and when they are disposed. */
function journal() {
  const log = [];
  const dispose = (name) => (_, outcome) => log.push(`${name} ${outcome.failed ? 'failed' : 'closed'}`);
  const unit = (name, options = {}, step = () => {}) =>
    asFunction(() => ({ name }), {
      lifetime: 'scoped',
      args: [],
      commit: async (instance) => {
        await step(instance);
        log.push(`${name} committed`);
      },
      dispose: dispose(name),
      ...options,
    });
  const outbox = (options) =>
    asFunction(() => ({}), { lifetime: 'scoped', dispose: dispose('outbox'), ...options });
  return { log, unit, outbox };
}

const fails = (error) => () => Promise.reject(error);
const endOfBlock = (scope) => scope[Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]();

describe('a commit step', () => {
  it('runs once for each service that was built, dependants first, before any disposer', async () => {
    const { log, unit } = journal();
    const app = createContainer({
      tx: unit('tx'),
      em: unit('em', { args: ['#tx'] }),
      unused: unit('unused'),
    });
    await withScope(app, {}, (scope) => [resolve(scope, 'em'), resolve(scope, 'em'), resolve(scope, 'tx')]);
    expect(log).toEqual(['em committed', 'tx committed', 'em closed', 'tx closed']);
  });

  it('may be a method of a class that has nothing to dispose', async () => {
    let flushed = 0;
    class Changes {
      flush() {
        flushed += this instanceof Changes;
      }
    }
    const app = createContainer({ changes: asClass(Changes, { lifetime: 'scoped', commit: 'flush' }) });
    for (let i = 0; i < 60; i++) await withScope(app, {}, (scope) => resolve(scope, 'changes'));
    expect(flushed).toBe(60);
  });

  it('is waited for if it returns a thenable, unless that is the service itself, as for chaining', async () => {
    const log = [];
    // biome-ignore lint/suspicious/noThenProperty: a query builder runs when it is awaited
    const query = (name) => ({ then: (done) => settled().then(() => done(log.push(`${name} ran`))) });
    class Chain {
      // biome-ignore lint/suspicious/noThenProperty: as above
      then = query('chain').then;
      flush = () => this;
    }
    const app = createContainer({
      chain: asClass(Chain, { lifetime: 'scoped', commit: 'flush' }),
      em: asFunction(() => ({}), { lifetime: 'scoped', commit: () => query('flush') }),
    });
    await withScope(app, {}, (scope) => void ['chain', 'em'].map((key) => resolve(scope, key)));
    expect(log).toEqual(['flush ran']);
  });

  it('says so if it was the first to fail, and prints nothing', async () => {
    const printed = vi.spyOn(console, 'error');
    onTestFinished(() => printed.mockRestore());
    const app = createContainer({ tx: journal().unit('tx', {}, fails(new Error('no'))) });
    const error = await rejection(withScope(app, {}, (scope) => resolve(scope, 'tx')));
    expect([error.message, printed.mock.calls]).toEqual([
      'Committing "tx" failed: no\n  Nothing else had committed.',
      [],
    ]);
  });

  it('does not run when the work fails', async () => {
    const { log, unit } = journal();
    const boom = new Error('boom');
    const work = withScope(createContainer({ tx: unit('tx') }), {}, (scope) => {
      resolve(scope, 'tx');
      throw boom;
    });
    expect([await rejection(work), log]).toEqual([boom, ['tx failed']]);
  });

  it('stops the rest when it fails, and says what had already committed', async () => {
    const { log, unit, outbox } = journal();
    const cause = new Error('deferred constraint');
    const app = createContainer({
      outbox: outbox(),
      last: unit('last'),
      broken: unit('broken', { args: ['#last', '#outbox'] }, fails(cause)),
      first: unit('first', { args: ['#broken'] }),
    });
    const error = await rejection(withScope(app, {}, (scope) => resolve(scope, 'first')));
    expect(error).toMatchObject({ name: 'TenonError', code: 'COMMIT', path: ['broken'] });
    expect(error.cause).toBe(cause);
    expect(error.message).toBe(
      'Committing "broken" failed: deferred constraint\n  Already committed: "first".',
    );
    expect(log).toEqual(['first committed', 'first failed', 'broken failed', 'outbox failed', 'last failed']);
  });

  it('gives its error to the disposers, and carries theirs', async () => {
    const heard = [];
    const leak = new Error('leak');
    const { unit } = journal();
    const dispose = (_, { error }) => {
      heard.push(error);
      throw leak;
    };
    const app = createContainer({ tx: unit('tx', { dispose }, fails(new Error('no'))) });
    const error = await rejection(withScope(app, {}, (scope) => resolve(scope, 'tx')));
    expect([heard, error.code, error.suppressed.errors]).toEqual([[error], 'COMMIT', [leak]]);
  });

  it('does not run for a service whose init failed', async () => {
    const { log, unit } = journal();
    const app = createContainer({ tx: unit('tx', { init: fails(new Error('no')) }) });
    await withScope(app, {}, (scope) => rejection(resolveAsync(scope, 'tx')));
    expect(log).toEqual(['tx closed']);
  });

  it('waits for a build in flight', async () => {
    const { log, unit } = journal();
    const opening = gate();
    const scope = createScope(createContainer({ tx: unit('tx', { init: () => opening.promise }) }));
    resolveAsync(scope, 'tx');
    const committing = commit(scope);
    await settled();
    opening.open();
    await committing;
    expect(log).toEqual(['tx committed']);
  });

  it('follows what services read late, and commits what a commit step builds', async () => {
    const { log, unit } = journal();
    const em = asFunction((getTx) => ({ getTx }), {
      lifetime: 'scoped',
      args: [lazy('#tx')],
      commit: ({ getTx }) => log.push(`em flushed into ${getTx().name}`),
    });
    const app = createContainer({ tx: unit('tx'), em });
    for (const readsEarly of [true, false]) {
      const scope = createScope(app);
      const { getTx } = resolve(scope, 'em');
      if (readsEarly) getTx();
      await commit(scope);
      expect(log.splice(0)).toEqual(['em flushed into tx', 'tx committed']);
    }
  });

  it('runs for a service that a disposer is the first to build', async () => {
    const { log, unit } = journal();
    const audit = asFunction((getTx) => () => getTx(), {
      lifetime: 'scoped',
      args: [lazy('#tx')],
      dispose: (get) => get(),
    });
    await withScope(createContainer({ tx: unit('tx'), audit }), {}, (scope) => resolve(scope, 'audit'));
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it('runs in a module, and in the child of a scope', async () => {
    const { log, unit } = journal();
    const app = compose(createContainer({}), { shop: createContainer({ tx: unit('tx') }) });
    const child = createChild(createScope(app), {});
    resolve(child, 'shop.tx');
    await dispose(child);
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it('runs before a service that was given the container is disposed, in the child of a scope', async () => {
    const { log, unit } = journal();
    const child = createChild(createScope(createContainer({ tx: unit('tx') })), {
      app: asContainer(),
      worker: asFunction(({ app }) => ({ app }), { dispose: () => log.push('worker closed') }),
    });
    for (const key of ['tx', 'worker']) resolve(child, key);
    await dispose(child);
    expect(log).toEqual(['tx committed', 'worker closed', 'tx closed']);
  });

  it('tells onEvent of its failure', async () => {
    const { unit } = journal();
    const [events, cause] = [[], new Error('no')];
    const app = createContainer(
      { tx: unit('tx', { scope: 'job' }, fails(cause)) },
      { onEvent: (event) => event.type === 'failed' && events.push(event) },
    );
    await rejection(withScope(app, {}, (scope) => resolve(scope, 'tx'), { name: 'job' }));
    expect(events).toEqual([
      { type: 'failed', key: 'tx', step: 'commit', error: cause, scope: 'job', ms: expect.any(Number) },
    ]);
  });

  it('fails the eviction from a pool', async () => {
    const { unit } = journal();
    const app = createContainer({ tx: unit('tx', { scope: 'tenant' }, fails(new Error('no'))) });
    const pool = createScopePool(app, { name: 'tenant', inputs: () => ({}) });
    await pool.use('a', (scope) => resolve(scope, 'tx'));
    expect((await rejection(pool.close())).errors).toMatchObject([{ code: 'COMMIT' }]);
  });
});

describe('commit(scope)', () => {
  it('commits now, and repeated calls share the result', async () => {
    const { log, unit } = journal();
    const scope = createScope(createContainer({ tx: unit('tx') }));
    resolve(scope, 'tx');
    const first = commit(scope);
    expect(commit(scope)).toBe(first);
    await first;
    expect(log).toEqual(['tx committed']);
    await dispose(scope);
    await commit(scope);
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it('reports a failure once to whoever disposes, but withScope never hides it', async () => {
    const { log, unit } = journal();
    const app = createContainer({ tx: unit('tx', {}, fails(new Error('no'))) });
    const scope = createScope(app);
    resolve(scope, 'tx');
    const error = await rejection(commit(scope));
    expect(await rejection(commit(scope))).toBe(error);
    await dispose(scope);
    expect(log).toEqual(['tx failed']);

    const swallowing = (inner) => resolve(inner, 'tx') && commit(inner).catch(() => 'fine');
    expect((await rejection(withScope(app, {}, swallowing))).code).toBe('COMMIT');
  });

  it('leaves the disposers the error that the work then made of its failure', async () => {
    const [heard, own] = [[], new Error('Please try again.')];
    const tx = journal().unit('tx', { dispose: (_, outcome) => heard.push(outcome) }, fails(new Error('no')));
    const work = (scope) => resolve(scope, 'tx') && commit(scope).catch(fails(own));
    expect(await rejection(withScope(createContainer({ tx }), {}, work))).toBe(own);
    expect(heard).toEqual([{ failed: true, error: own }]);
  });

  it('fails withScope if the work did not wait for it', async () => {
    const app = createContainer({
      tx: journal().unit('tx', {}, () => settled().then(fails(new Error('no')))),
    });
    const work = (scope) => void (resolve(scope, 'tx') && commit(scope).catch(() => {}));
    expect((await rejection(withScope(app, {}, work))).code).toBe('COMMIT');
  });

  it('keeps the outcome a success, whatever follows', async () => {
    const { log, unit, outbox } = journal();
    const work = withScope(createContainer({ tx: unit('tx'), outbox: outbox() }), {}, async (scope) => {
      resolve(scope, 'tx');
      await commit(scope);
      resolve(scope, 'outbox');
      throw new Error('later');
    });
    expect((await rejection(work)).message).toBe('later');
    expect(log).toEqual(['tx committed', 'outbox closed', 'tx closed']);
  });

  it('is waited for by a disposal that is told of a failure', async () => {
    const { log, unit } = journal();
    const slow = gate();
    const scope = createScope(createContainer({ tx: unit('tx', {}, () => slow.promise) }));
    resolve(scope, 'tx');
    commit(scope);
    const disposal = dispose(scope, { failed: true });
    await settled();
    expect(log).toEqual([]);
    slow.open();
    await disposal;
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it('makes the service DISPOSED, under its aliases and wraps too', async () => {
    const { unit } = journal();
    const plain = createContainer({
      tx: unit('tx'),
      db: asAlias('#tx'),
      early: asFunction(({ tx }) => ({ tx }), { lifetime: 'scoped' }),
      late: asFunction(({ db }) => ({ db }), { lifetime: 'scoped' }),
    });
    for (const app of [plain, wrap(plain, 'tx', (tx) => ({ ...tx }))]) {
      const scope = createScope(app);
      const early = resolve(scope, 'early');
      resolve(scope, 'db');
      await commit(scope);
      for (const key of ['tx', 'db', 'late']) expect(thrown(() => resolve(scope, key)).code).toBe('DISPOSED');
      expect(thrown(() => resolve(scope, 'tx')).message).toMatch(/^"tx" has committed\.\n.*new scope/);
      expect(resolve(scope, 'early')).toBe(early);
    }
  });

  it('makes any service DISPOSED that is the same object, but none that is only the same number', async () => {
    const same = (value) => {
      const options = { lifetime: 'scoped', dispose: false };
      const app = createContainer({
        twin: asFunction(() => value, options),
        tx: asFunction(() => value, { ...options, commit() {} }),
      });
      const scope = createScope(app);
      for (const key of ['twin', 'tx']) resolve(scope, key);
      return commit(scope).then(() => resolve(scope, 'twin'));
    };
    expect((await rejection(same({}))).code).toBe('DISPOSED');
    expect(await same(7)).toBe(7);
  });

  it('leaves a service that is first built afterwards to the disposal', async () => {
    const { log, unit } = journal();
    const app = createContainer({ one: unit('one'), two: unit('two') });
    for (const failed of [false, true]) {
      const scope = createScope(app);
      resolve(scope, 'one');
      const committing = commit(scope);
      resolve(scope, 'two');
      await committing;
      expect(log.splice(0)).toEqual(['one committed']);
      await dispose(scope, { failed });
      expect(log.splice(0)).toEqual(
        failed ? ['two failed', 'one closed'] : ['two committed', 'two closed', 'one closed'],
      );
    }
  });

  it('refuses a container, what is no scope, and a scope that has rolled back', async () => {
    const app = createContainer({ tx: journal().unit('tx') });
    const scope = createScope(app);
    resolve(scope, 'tx');
    await dispose(scope, { failed: true });
    const errors = await Promise.all([app, undefined, scope].map((each) => rejection(commit(each))));
    expect(errors.map(({ code }) => code)).toEqual(['NO_SCOPE', 'DEFINITION', 'DISPOSED']);
  });

  it('is given up at the deadline of a disposal, so that the disposers run', async () => {
    const { log, unit } = journal();
    const scope = createScope(createContainer({ tx: unit('tx', {}, () => gate().promise) }));
    resolve(scope, 'tx');
    const deadline = new AbortController();
    const disposal = rejection(dispose(scope, undefined, { signal: deadline.signal }));
    await settled();
    deadline.abort();
    expect(await disposal).toMatchObject({
      code: 'LIMIT',
      message: expect.stringContaining('commit of "tx"'),
    });
    expect((await rejection(dispose(scope))).message).toContain('may or may not be stored');
    expect(log).toEqual(['tx failed']);
  });

  it('is not blamed at the deadline for a disposer that hangs after it', async () => {
    const tx = journal().unit('tx', { dispose: () => gate().promise });
    const scope = createScope(createContainer({ tx }));
    resolve(scope, 'tx');
    dispose(scope);
    await settled();
    const error = await rejection(dispose(scope, undefined, { signal: AbortSignal.abort() }));
    expect(error.message).toContain('the disposer of "tx" is still running');
  });
});

describe('await using', () => {
  it('never commits, and tells the disposers so', async () => {
    const { log, unit, outbox } = journal();
    const app = createContainer({ tx: unit('tx'), outbox: outbox() });
    const run = async (keys, commits) => {
      const scope = createScope(app);
      for (const key of keys) resolve(scope, key);
      if (commits) await commit(scope);
      await endOfBlock(scope);
      return log.splice(0);
    };
    expect(await run(['tx', 'outbox'], false)).toEqual(['outbox failed', 'tx failed']);
    expect(await run(['tx', 'outbox'], true)).toEqual(['tx committed', 'outbox closed', 'tx closed']);
    expect(await run(['outbox'], false)).toEqual(['outbox closed']);
  });
});

describe('a commit step in a named scope', () => {
  function shop() {
    const { log, unit } = journal();
    const app = createContainer({
      tx: unit('tx', { scope: 'request' }),
      repo: asFunction(({ tx }) => ({ tx }), { lifetime: 'scoped', scope: 'request' }),
      clock: asFunction(() => ({}), { lifetime: 'scoped', scope: 'request' }),
      step: asFunction(({ repo }) => ({ repo }), { lifetime: 'scoped' }),
      broken: unit('broken', { args: ['#tx'] }, fails(new Error('boom'))),
    });
    const request = (fn) => withScope(app, {}, fn, { name: 'request' });
    return { log, request };
  }
  const failing = (key) => (scope) => {
    resolve(scope, key);
    throw new Error('boom');
  };

  it('is shared by inner scopes, and commits once, with its owner', async () => {
    const { log, request } = shop();
    await request(async (scope) => {
      const steps = await Promise.all(
        [1, 2].map(() => withScope(scope, {}, (inner) => resolve(inner, 'step'))),
      );
      expect([steps[0].repo.tx === steps[1].repo.tx, log]).toEqual([true, []]);
    });
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it.each([
    ['directly', failing('tx')],
    ['through a service that was already built', failing('step')],
    [
      'in a scope further in, which succeeded',
      (inner) => withScope(inner, {}, (it) => resolve(it, 'tx')).then(() => failing('clock')(inner)),
    ],
    ['and then failed to commit', (inner) => resolve(inner, 'broken')],
  ])('fails when an inner scope fails that used it %s', async (_, work) => {
    const { log, request } = shop();
    const error = await rejection(
      request((scope) => resolve(scope, 'repo') && rejection(withScope(scope, {}, work))),
    );
    expect([error.code, error.path, log.at(-1)]).toEqual(['COMMIT', ['tx'], 'tx failed']);
    expect(error.message).toMatch(/an inner scope that used it failed: .*boom/);
    expect(log).not.toContain('tx committed');
  });

  it('fails when an inner scope fails while the service is still being built for it', async () => {
    const { log, unit } = journal();
    const opening = gate();
    const app = createContainer({ tx: unit('tx', { scope: 'job', init: () => opening.promise }) });
    const scope = createScope(app, {}, { name: 'job' });
    const work = (inner) => Promise.all([resolveAsync(inner, 'tx'), Promise.reject(new Error('boom'))]);
    await rejection(withScope(scope, {}, work));
    opening.open();
    expect([(await rejection(dispose(scope))).code, log]).toEqual(['COMMIT', ['tx failed']]);
  });

  it('fails when an inner scope that used it fails during an earlier commit step', async () => {
    const { log, unit } = journal();
    const flushing = gate();
    const app = createContainer({
      tx: unit('tx', { scope: 'job' }),
      em: unit('em', { scope: 'job', args: ['#tx'] }, () => flushing.promise),
    });
    const scope = createScope(app, {}, { name: 'job' });
    resolve(scope, 'em');
    const committing = rejection(commit(scope));
    await settled();
    await rejection(withScope(scope, {}, failing('tx')));
    flushing.open();
    expect([(await committing).path, log]).toEqual([['tx'], ['em committed']]);
  });

  it('fails when an inner scope rolls back a service that was still being built', async () => {
    const { log, unit } = journal();
    const em = unit('em', { args: ['#tx'], init: settled });
    const work = (scope) => {
      const inner = createScope(scope);
      resolveAsync(inner, 'em');
      return endOfBlock(inner);
    };
    const app = createContainer({ tx: unit('tx', { scope: 'request' }), em });
    expect((await rejection(withScope(app, {}, work, { name: 'request' }))).code).toBe('COMMIT');
    expect(log).toEqual(['em failed', 'tx failed']);
  });

  it('leaves the rest to commit if an inner scope fails that used it, once it has committed', async () => {
    const { log, unit } = journal();
    const app = createContainer({ tx: unit('tx', { scope: 'job' }), audit: unit('audit', { scope: 'job' }) });
    const scope = createScope(app, {}, { name: 'job' });
    const inner = createScope(scope);
    resolve(inner, 'tx');
    await commit(scope);
    await dispose(inner, { failed: true });
    resolve(scope, 'audit');
    await dispose(scope);
    expect(log).toEqual(['tx committed', 'audit committed', 'audit closed', 'tx closed']);
  });

  it('commits if it is first built after an inner scope has failed to build it', async () => {
    const { log, unit } = journal();
    let attempts = 0;
    const init = async () => attempts++ || Promise.reject(new Error('busy'));
    const scope = createScope(
      createContainer({ tx: unit('tx', { scope: 'job', init }) }),
      {},
      { name: 'job' },
    );
    await rejection(withScope(scope, {}, (inner) => resolveAsync(inner, 'tx')));
    await resolveAsync(scope, 'tx');
    await commit(scope);
    expect(log).toEqual(['tx committed']);
  });

  it('stays stored if an inner scope that used it fails after its owner has closed', async () => {
    const { log, unit } = journal();
    const scope = createScope(createContainer({ tx: unit('tx', { scope: 'job' }) }), {}, { name: 'job' });
    const inner = createScope(scope);
    resolve(inner, 'tx');
    await dispose(scope);
    await dispose(inner, { failed: true });
    expect(log).toEqual(['tx committed', 'tx closed']);
  });

  it('commits when an inner scope fails that did not use it', async () => {
    const { log, request } = shop();
    await request((scope) => resolve(scope, 'repo') && rejection(withScope(scope, {}, failing('clock'))));
    expect(log).toEqual(['tx committed', 'tx closed']);
  });
});

describe('withScope with a name', () => {
  const app = createContainer({ user: asInput(), tenant: asInput({ scope: 'tenant' }) });
  const both = (scope) => [resolve(scope, 'user'), resolve(scope, 'tenant')];

  it('takes the inputs that name no scope, or leaves them to an inner scope', async () => {
    const options = { name: 'tenant' };
    expect(await withScope(app, { user: 'ada', tenant: 't' }, both, options)).toEqual(['ada', 't']);
    const nested = (outer) => withScope(outer, { user: 'bob' }, both);
    expect(await withScope(app, { tenant: 't' }, nested, options)).toEqual(['bob', 't']);
    const inherited = (outer) => withScope(outer, {}, both);
    expect(await withScope(app, { user: 'cy', tenant: 't' }, inherited, options)).toEqual(['cy', 't']);
  });

  it('refuses an unknown option, and an unknown input', async () => {
    expect((await rejection(withScope(app, {}, both, { nmae: 'tenant' }))).message).toContain(
      'Did you mean "name"?',
    );
    expect((await rejection(withScope(app, { tenant: 1, who: 1 }, both, { name: 'tenant' }))).code).toBe(
      'INPUT',
    );
  });
});

describe('a wrong commit option', () => {
  it.each([
    ['a singleton', asFunction(() => ({}), { commit: 'flush' }), 'has a commit step, but is singleton'],
    [
      'a transient',
      asClass(Map, { lifetime: 'transient', commit: 'clear' }),
      'has a commit step, but is transient',
    ],
    ['a value', asValue({}, { commit: 'flush' }), 'has an unknown option "commit"'],
    [
      'a boolean',
      asClass(Map, { lifetime: 'scoped', commit: true }),
      'needs "commit" to be a function or a method name',
    ],
  ])('on %s is refused by name', (_, em, message) => {
    expect(thrown(() => createContainer({ em })).message).toContain(`"em" ${message}`);
  });

  it('that names no method is refused before the service is handed out', async () => {
    const closed = [];
    class Changes {
      flush() {}
    }
    const em = asClass(Changes, { lifetime: 'scoped', commit: 'flsuh', dispose: () => closed.push('em') });
    const app = createContainer({ em });
    expect(check(app, { strict: true })[0].message).toContain('Did you mean "flush"?');
    const error = await rejection(withScope(app, {}, (scope) => resolve(scope, 'em')));
    expect([error.code, error.message, closed]).toEqual([
      'DEFINITION',
      '"em" has no method "flsuh".',
      ['em'],
    ]);
  });

  it('is refused by build, whose result no scope would commit', () => {
    const scope = createScope(createContainer({}));
    expect(thrown(() => build(scope, journal().unit('tx'))).code).toBe('DEFINITION');
  });
});
