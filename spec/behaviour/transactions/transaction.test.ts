import { PassThrough, Writable } from 'node:stream';
import {
  asAlias,
  asExternal,
  asFunction,
  asTransaction,
  asValue,
  check,
  commit,
  compose,
  createContainer,
  createScope,
  dispose,
  graph,
  merge,
  override,
  resolve,
  resolveAsync,
  withDefaults,
  withScope,
  wrap,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { gate, settled } from '../../support/resources.ts';

/** Runs a callback in a transaction, as the libraries do. The real ones are tried in spec/services. */
function library({ onCommit = () => {}, onRollback = () => {} } = {}) {
  const log = [];
  async function transaction(callback) {
    await settled();
    try {
      await callback({ write: (row) => log.push(row), [Symbol.dispose]: () => log.push('disposed') });
    } catch (error) {
      log.push('rollback');
      await onRollback();
      throw error;
    }
    await onCommit();
    log.push('commit');
  }
  return { log, transaction };
}

const shop = (db, open = ({ db }, use) => db.transaction(use), options = undefined) =>
  createContainer({ db: asValue(db), tx: asTransaction(open, options) });
const write = async (scope) => (await resolveAsync(scope, 'tx')).write('row');
const failWith = (error) => (scope) => write(scope).then(() => Promise.reject(error));

describe('asTransaction', () => {
  it('gives what use was handed, commits with the scope, and never disposes the value', async () => {
    const db = library();
    await withScope(shop(db), {}, write);
    expect(db.log).toEqual(['row', 'commit']);
  });

  it('opens nothing unless it is resolved, and is async', async () => {
    const db = library();
    await withScope(shop(db), {}, () => {});
    expect(db.log).toEqual([]);
    await withScope(shop(db), {}, (scope) => expect(thrown(() => resolve(scope, 'tx')).code).toBe('ASYNC'));
  });

  it.each([new Error('boom'), undefined, 'text'])(
    'rolls back when the scope fails with %s',
    async (error) => {
      const db = library();
      expect(await rejection(withScope(shop(db), {}, failWith(error)))).toBe(error);
      expect([db.log, error?.suppressed]).toEqual([['row', 'rollback'], undefined]);
    },
  );

  it('waits for the rollback, and reports one that fails', async () => {
    const lost = new Error('connection lost');
    const db = library({ onRollback: () => settled().then(() => Promise.reject(lost)) });
    const error = await rejection(withScope(shop(db), {}, failWith(new Error('boom'))));
    expect([error.message, error.suppressed.errors]).toEqual(['boom', [lost]]);
  });

  it("has the library's error as the cause of a failed commit, and reports it once", async () => {
    const cause = new Error('deferred constraint');
    const error = await rejection(
      withScope(shop(library({ onCommit: () => Promise.reject(cause) })), {}, write),
    );
    expect([error.code, error.cause, error.suppressed]).toEqual(['COMMIT', cause, undefined]);
  });

  it('hands on a value that has a then', async () => {
    // biome-ignore lint/suspicious/noThenProperty: as a query builder has
    const query = { then: () => expect.unreachable() };
    const app = createContainer({
      tx: asTransaction((_, use) => use(query)),
      repo: asFunction(({ tx }) => ({ tx }), { lifetime: 'scoped' }),
    });
    expect((await withScope(app, {}, (scope) => resolveAsync(scope, 'repo'))).tx === query).toBe(true);
  });

  it('fails the commit if the library retries, and rolls the second attempt back', async () => {
    let conflicts = 1;
    const db = library({ onCommit: () => conflicts-- > 0 && Promise.reject(new Error('serialization')) });
    const retrying = ({ db }, use) => db.transaction(use).catch(() => db.transaction(use).catch(() => {}));
    const error = await rejection(withScope(shop(db, retrying), {}, write));
    expect([error.code, db.log]).toEqual(['COMMIT', ['row', 'rollback']]);
    expect(error.message).toContain('never runs work twice');
  });

  it('does not report a retry of work that failed anyway', async () => {
    const db = library();
    const retrying = ({ db }, use) => db.transaction(use).catch(() => db.transaction(use));
    const error = await rejection(withScope(shop(db, retrying), {}, failWith(new Error('boom'))));
    expect([error.suppressed, db.log]).toEqual([undefined, ['row', 'rollback', 'rollback']]);
  });

  it('fails the commit if the library gave up early', async () => {
    const [db, timeout, cause] = [library(), gate(), new Error('timed out')];
    const impatient = ({ db }, use) => Promise.race([db.transaction(use), timeout.promise]);
    const work = withScope(shop(db, impatient), {}, (scope) =>
      write(scope)
        .then(() => timeout.fail(cause))
        .then(settled),
    );
    expect(await rejection(work)).toMatchObject({ code: 'COMMIT', cause });
    await settled();
    expect(db.log).toEqual(['row', 'rollback']);
  });

  it('fails the commit if open does not wait for use', async () => {
    const careless = (_, use) => void use({ write() {} });
    const error = await rejection(withScope(shop(library(), careless), {}, write));
    expect([error.code, error.message]).toEqual([
      'COMMIT',
      expect.stringContaining('ended before its scope'),
    ]);
  });

  it('is BUILD if open ends without calling use, and rolls back a use that comes later', async () => {
    const db = library();
    let floating: Promise<unknown>;
    const forgetful = ({ db }, use) => {
      floating = rejection(db.transaction(use));
    };
    const error = await rejection(withScope(shop(db, forgetful), {}, write));
    expect([error.code, error.message]).toEqual(['BUILD', expect.stringContaining('without calling use')]);
    await floating;
    expect(db.log).toEqual(['rollback']);
  });

  it('is BUILD if open throws or rejects', async () => {
    const cause = new Error('no connection');
    const throwing = () => {
      throw cause;
    };
    for (const open of [throwing, () => Promise.reject(cause)]) {
      expect(await rejection(withScope(shop({}, open), {}, write))).toMatchObject({ code: 'BUILD', cause });
    }
  });

  it('closes its scope when a commit that hangs is given up', async () => {
    const scope = createScope(shop(library({ onCommit: () => gate().promise })));
    await write(scope);
    const committing = rejection(commit(scope));
    await settled();
    await rejection(dispose(scope, undefined, { signal: AbortSignal.abort() }));
    await dispose(scope);
    expect((await committing).code).toBe('COMMIT');
  });

  it('takes dependencies and needs, with or without destructuring', async () => {
    const [db, replica] = [library(), library()];
    for (const open of [
      ({ db }, use) => db.transaction(use),
      (services, use) => services.db.transaction(use),
    ]) {
      const app = shop(db, open, {
        dependencies: { db: replica },
        need: { db: { interface: { methods: ['transaction'] } } },
      });
      expect(check(app, { strict: true })).toEqual([]);
      await withScope(app, {}, write);
      expect([db.log, replica.log.splice(0)]).toEqual([[], ['row', 'commit']]);
      expect(
        check(shop({}, open, { need: { db: { interface: { methods: ['transaction'] } } } }))[0].code,
      ).toBe('NEED');
    }
  });

  it('is seen by check and graph', () => {
    const tx = asTransaction(({ db }, use) => db.transaction(use), { scope: 'request', tags: ['sql'] });
    expect(check(createContainer({ tx }))).toMatchObject([{ code: 'MISSING', path: ['tx', 'db'] }]);
    const app = createContainer({ db: asValue({}), tx, cache: asFunction(({ tx }) => tx) });
    expect(check(app)).toMatchObject([{ code: 'CAPTIVE', path: ['cache', 'tx'] }]);
    const { nodes, edges } = graph(app);
    expect(nodes[1]).toMatchObject({
      kind: 'transaction',
      lifetime: 'scoped',
      scope: 'request',
      tags: ['sql'],
    });
    expect(edges).toContainEqual({ from: 'tx', to: 'db', kind: 'direct' });
    expect(check(createContainer({ tx: asTransaction((_, use) => use(1)) }), { strict: true })).toEqual([]);
  });

  it('works through wrap, compose, merge and share', async () => {
    const db = library();
    const tx = asTransaction(({ db }, use) => db.transaction(use));
    const module = merge(createContainer({ db: asExternal(), tx }), createContainer({ tx: { ...tx } }));
    const loud = wrap(module, 'tx', (inner) => ({ write: (row) => inner.write(`${row}!`) }));
    const app = override(
      compose(createContainer({ db: asValue(library()) }), { sales: loud }),
      { db: asValue(db) },
      { share: true },
    );
    await withScope(app, {}, async (scope) => (await resolveAsync(scope, 'sales.tx')).write('row'));
    expect(db.log).toEqual(['row!', 'commit']);
  });

  it('needs no commit once a test has replaced it by a value', async () => {
    const [db, rows] = [library(), []];
    await withScope(override(shop(db), { tx: asValue({ write: (row) => rows.push(row) }) }), {}, write);
    expect([rows, db.log]).toEqual([['row'], []]);
  });

  it('takes its scope from withDefaults', () => {
    const tx = asTransaction((_, use) => use(1));
    const app = createContainer(withDefaults({ lifetime: 'scoped', scope: 'request', init: 'go' }, { tx }));
    expect(graph(app).nodes[0]).toMatchObject({ kind: 'transaction', scope: 'request' });
  });

  it('refuses what is no function, and the options of other kinds', () => {
    expect(thrown(() => createContainer({ tx: asTransaction(undefined) })).message).toContain(
      '"tx" needs "function"',
    );
    const singleton = asTransaction((_, use) => use(1), { lifetime: 'singleton' });
    expect(thrown(() => createContainer({ tx: singleton })).message).toContain('unknown option "lifetime"');
  });

  it("leaves a program's own kind of that name alone", async () => {
    const db = library();
    const factories = { transaction: { create: (name) => ({ [name]: asValue('own') }) } };
    const app = createContainer(
      { own: { factory: 'transaction' }, tx: asTransaction((_, use) => db.transaction(use)) },
      { factories },
    );
    await withScope(app, {}, write);
    expect([resolve(app, 'own'), db.log]).toEqual(['own', ['row', 'commit']]);
  });
});

describe('what a factory makes of a transaction', () => {
  /** Keeps the stream that it opens, as a client of `pg` does. */
  class Connection {
    log = [];
    copy(error) {
      const final = (done) => setImmediate(() => done(error, this.log.push('ended')));
      this.active = new Writable({ write: (_chunk, _encoding, done) => done(), final });
      return this.active;
    }
    withSchema() {
      return Object.assign(new Connection(), { log: this.log });
    }
    [Symbol.dispose]() {
      this.log.push('disposed');
    }
  }

  function shopOn(connection, error) {
    const ended = (word) => () => connection.log.push(word);
    return createContainer({
      tx: asTransaction((_, use) => use(connection).then(ended('commit'), ended('rollback'))),
      db: asAlias('#tx'),
      upload: asFunction(({ tx }) => tx.copy(error), { lifetime: 'scoped' }),
      view: asFunction(({ db }) => db.withSchema(), { lifetime: 'scoped' }),
    });
  }

  it('is not disposed if it is a view of it', async () => {
    const connection = new Connection();
    await withScope(shopOn(connection), {}, (scope) => resolveAsync(scope, 'view'));
    expect(connection.log).toEqual(['commit']);
  });

  it('is ended before the commit if it is an upload, and destroyed before a rollback', async () => {
    const connection = new Connection();
    const app = shopOn(connection);
    for (let i = 0; i < 3; i++) {
      await withScope(app, {}, (scope) => resolveAsync(scope, 'upload'));
      expect(connection.log.splice(0)).toEqual(['ended', 'commit']);
      await rejection(
        withScope(app, {}, (scope) => resolveAsync(scope, 'upload').then(() => Promise.reject(1))),
      );
      expect([connection.log.splice(0), connection.active.destroyed]).toEqual([['rollback'], true]);
    }
  });

  it.each([
    ['has a dispose function', () => new Writable(), (log) => ({ dispose: () => log.push('disposed') })],
    ['can be read too', (log) => new PassThrough().on('close', () => log.push('disposed')), () => ({})],
    ['is no stream', (log) => ({ [Symbol.dispose]: () => log.push('disposed') }), () => ({})],
  ])('is disposed only after the commit if it %s', async (_, make, optionsOf) => {
    const connection = new Connection();
    const { log } = connection;
    const upload = asFunction(({ tx }) => make(tx.log), { lifetime: 'scoped', ...optionsOf(log) });
    await withScope(override(shopOn(connection), { upload }), {}, (scope) => resolveAsync(scope, 'upload'));
    expect(log).toEqual(['commit', 'disposed']);
  });

  it('is still open for a commit step of its own, if it is an upload', async () => {
    const connection = new Connection();
    const upload = asFunction(({ tx }) => tx.copy(), {
      lifetime: 'scoped',
      commit: (stream) => connection.log.push(stream.writableEnded ? 'too late' : 'last row'),
    });
    await withScope(override(shopOn(connection), { upload }), {}, (scope) => resolveAsync(scope, 'upload'));
    expect(connection.log[0]).toBe('last row');
  });

  it('is ended before a commit step that has nothing to dispose, if it is an upload', async () => {
    const app = createContainer({
      tx: asFunction(() => new Connection(), {
        lifetime: 'scoped',
        dispose: false,
        commit: ({ log }) => log.push('commit'),
      }),
      upload: asFunction(({ tx }) => tx.copy(), { lifetime: 'scoped' }),
    });
    const { log } = await withScope(app, {}, (scope) => resolve(scope, 'upload') && resolve(scope, 'tx'));
    expect(log).toEqual(['ended', 'commit']);
  });

  it('fails the commit if it is an upload that fails', async () => {
    const [connection, cause] = [new Connection(), new Error('bad row')];
    const error = await rejection(
      withScope(shopOn(connection, cause), {}, (scope) => resolveAsync(scope, 'upload')),
    );
    expect([error.code, error.cause, connection.log]).toEqual(['COMMIT', cause, ['ended', 'rollback']]);
  });
});
