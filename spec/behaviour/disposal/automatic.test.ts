import { once } from 'node:events';
import { createWriteStream, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { createGzip, gunzipSync } from 'node:zlib';
import { cleanEnv, port } from 'envalid';
import {
  DummyDriver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  sql,
} from 'kysely';
import {
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createScope,
  dispose,
  lazy,
  resolve,
  resolveAsync,
  start,
  withScope,
} from 'tenon-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

const scoped = { lifetime: 'scoped' };

/** Builds one service and disposes its container. */
async function use(definition, work = (_) => {}) {
  const app = createContainer({ it: definition });
  await work(resolve(app, 'it'));
  await dispose(app);
}

describe('a view of a longer-lived dependency', () => {
  async function database() {
    const driver = new DummyDriver();
    const destroy = vi.spyOn(driver, 'destroy');
    const db = new Kysely({
      dialect: {
        createAdapter: () => new PostgresAdapter(),
        createDriver: () => driver,
        createIntrospector: (each) => new PostgresIntrospector(each),
        createQueryCompiler: () => new PostgresQueryCompiler(),
      },
    });
    await sql`select 1`.execute(db);
    return { db, destroy };
  }

  const view = ({ db }) => db.withSchema('shop');

  it.each([
    ['destructured', { it: asFunction(view, scoped) }],
    ['positional', { it: asFunction((db) => db.withSchema('shop'), scoped) }],
    ['async', { it: asFunction(async ({ db }) => db.withSchema('shop'), scoped) }],
    ['transient', { it: asFunction(view, { lifetime: 'transient' }) }],
    ['read from the live object', { it: asFunction((services) => view(services), scoped) }],
    [
      'read through a lazy',
      { it: asFunction((get) => get().withSchema('a'), { ...scoped, args: [lazy('#db')] }) },
    ],
    [
      'under a need',
      { it: asFunction(view, { ...scoped, need: { db: { interface: { methods: ['destroy'] } } } }) },
    ],
    [
      'of a view',
      { inner: asFunction(view, scoped), it: asFunction(({ inner }) => inner.withoutPlugins(), scoped) },
    ],
    [
      'of what was handed on',
      {
        inner: asFunction(({ db }) => db, scoped),
        it: asFunction(({ inner }) => inner.withSchema('a'), scoped),
      },
    ],
  ])('leaves the shared pool open: %s', async (_, definitions) => {
    const { db, destroy } = await database();
    const app = createContainer({ db: asFunction(() => db), ...definitions });
    for (let i = 0; i < 2; i++) {
      await withScope(app, {}, async (scope) => sql`select 1`.execute(await resolveAsync(scope, 'it')));
    }
    expect(destroy).not.toHaveBeenCalled();
    await dispose(app);
    expect(destroy).toHaveBeenCalledOnce();
  });

  it("leaves open an input, a literal, and a tenant scope's pool", async () => {
    const { db, destroy } = await database();
    const given = createContainer({ db: asInput(), it: asFunction(view, scoped) });
    await withScope(given, { db }, (scope) => resolve(scope, 'it'));
    const written = createContainer({ it: asFunction(view, { ...scoped, dependencies: { db } }) });
    await withScope(written, {}, (scope) => resolve(scope, 'it'));
    const app = createContainer({
      db: asFunction(() => db, { ...scoped, scope: 'tenant' }),
      it: asFunction(view, scoped),
    });
    const tenant = createScope(app, {}, { name: 'tenant' });
    await withScope(tenant, {}, (scope) => resolve(scope, 'it'));
    expect(destroy).not.toHaveBeenCalled();
    await dispose(tenant);
    expect(destroy).toHaveBeenCalledOnce();
  });

  class Client {
    closed = 0;
    [Symbol.dispose]() {
      this.closed++;
    }
  }
  const another = ({ client }) => new client.constructor();

  it.each([
    ['dispose: true asks for it', asClass(Client), asFunction(another, { ...scoped, dispose: true })],
    [
      'its dependency is scoped too, and only uses a singleton',
      asFunction((url) => new Client(url), { ...scoped, args: ['#url'] }),
      asFunction(another, scoped),
    ],
    ['it lives as long as its dependency', asClass(Client, scoped), asFunction(another, scoped)],
    [
      'it is of another class',
      asClass(class extends Client {}),
      asFunction(({ client }) => client && new Client(), scoped),
    ],
    [
      'both are plain objects',
      asValue({}),
      asFunction(
        ({ client }) => ({ client, closed: 0, [Symbol.dispose]: Client.prototype[Symbol.dispose] }),
        scoped,
      ),
    ],
  ])('is disposed all the same if %s', async (_, client, it) => {
    const made = await withScope(createContainer({ url: asValue('db'), client, it }), {}, (scope) =>
      resolve(scope, 'it'),
    );
    expect(made.closed).toBe(1);
  });

  it('is what a transient makes of a scoped service, directly, under a need or late', async () => {
    const need = { client: { interface: { methods: [Symbol.dispose] } } };
    const late = (services) => another(services);
    for (const it of [
      asFunction(another, { lifetime: 'transient' }),
      asFunction(another, { lifetime: 'transient', need }),
      asFunction(late, { lifetime: 'transient' }),
      asFunction((services) => new services.client.constructor(Object.keys(services)), {
        lifetime: 'transient',
      }),
    ]) {
      const app = createContainer({ client: asClass(Client, scoped), it });
      expect((await withScope(app, {}, (scope) => resolve(scope, 'it'))).closed).toBe(0);
    }
  });

  it.each([
    [
      'under a need',
      asFunction(another, { ...scoped, need: { client: { interface: { methods: [Symbol.dispose] } } } }),
    ],
    ['read late', asFunction((services) => another(services), scoped)],
    ['read ahead', asFunction((services) => new services.client.constructor(Object.keys(services)), scoped)],
    ['in turn', asFunction(({ inner }) => new inner.constructor(), scoped)],
  ])('is not what a scoped service makes of another: %s', async (_, it) => {
    const app = createContainer({ client: asClass(Client, scoped), inner: asFunction(another, scoped), it });
    expect((await withScope(app, {}, (scope) => resolve(scope, 'it'))).closed).toBe(1);
  });

  it('is not what a singleton makes of a singleton or a literal, nor a function', async () => {
    const close = vi.fn();
    const app = await start(
      createContainer({
        client: asClass(Client),
        a: asFunction(another),
        b: asFunction(another, { dependencies: { client: new Client() } }),
        log: asValue(() => {}),
        c: asFunction(({ log }) => Object.assign(() => log(), { [Symbol.dispose]: close }), scoped),
      }),
    );
    await withScope(app, {}, (scope) => resolve(scope, 'c'));
    const made = [resolve(app, 'a'), resolve(app, 'b')];
    await dispose(app);
    expect([...made.map(({ closed }) => closed), close.mock.calls.length]).toEqual([1, 1, 1]);
  });

  it('leaves alone a part of what was read ahead, and an instance that the scope keeps without disposing', async () => {
    const [part, kept] = [new Client(), new Client()];
    const app = createContainer({
      db: asValue({ part }),
      a: asFunction((services) => [services.db, Object.keys(services)][0].part, scoped),
      kept: asFunction(() => kept, { ...scoped, dispose: false }),
      b: asFunction(() => kept, scoped),
    });
    await withScope(app, {}, (scope) => ['a', 'kept', 'b'].map((key) => resolve(scope, key)));
    expect([part.closed, kept.closed]).toEqual([0, 0]);
  });

  it('is not what a scope of another container is', async () => {
    const other = createContainer({ client: asClass(Client, scoped) });
    const app = createContainer({
      other: asValue(other),
      inner: asFunction(({ other }) => createScope(other), scoped),
    });
    const client = await withScope(app, {}, (scope) => resolve(resolve(scope, 'inner'), 'client'));
    expect(client.closed).toBe(1);
  });
});

describe('a writable stream', () => {
  function file(name = 'log') {
    const folder = mkdtempSync(join(tmpdir(), 'tenon-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return join(folder, name);
  }

  it.each(['write', 'end'])('is flushed and closed after %s', async (method) => {
    const path = file();
    const stream = createWriteStream(path);
    await use(
      asFunction(() => stream),
      () => void stream[method]('x'.repeat(500)),
    );
    expect([readFileSync(path, 'utf8').length, stream.closed]).toEqual([500, true]);
  });

  it('passes on all of its output, if it is a transform that is read', async () => {
    const chunks = [];
    const slow = new Writable({
      highWaterMark: 1,
      write: (chunk, _, done) => setImmediate(done, void chunks.push(chunk)),
    });
    const text = Array.from({ length: 30_000 }, (_, i) => i * i).join();
    const finished = once(slow, 'finish');
    await use(
      asFunction(() => createGzip()),
      (gzip) => {
        gzip.pipe(slow);
        gzip.write(text);
      },
    );
    await finished;
    expect(gunzipSync(Buffer.concat(chunks)).toString()).toBe(text);
  });

  it.each([
    [
      'a writable',
      () => new Writable({ autoDestroy: false, write: (_chunk, _encoding, done) => setImmediate(done) }),
    ],
    ['a transform', () => new PassThrough({ autoDestroy: false }).resume()],
    [
      'one that is destroyed as it ends',
      () =>
        new Writable({
          write() {
            setImmediate(() => this.destroy());
          },
        }),
    ],
  ])('is destroyed in the end, though it does not do that itself: %s', async (_, make) => {
    const stream = make();
    await use(
      asFunction(() => stream),
      () => void stream.write('x'),
    ).catch(({ errors }) => expect(errors).toMatchObject([{ code: 'ERR_STREAM_PREMATURE_CLOSE' }]));
    expect([stream.writableEnded, stream.destroyed]).toEqual([true, true]);
  });

  it('is not waited for, if it is a transform that nobody reads', async () => {
    const stream = new PassThrough({ highWaterMark: 1 });
    await use(
      asFunction(() => stream),
      () => {
        stream.write('one');
        stream.write('two');
      },
    );
    expect(stream.destroyed).toBe(true);
  });

  it('fails the disposal if it cannot be flushed', async () => {
    const { errors } = await rejection(use(asFunction(() => createWriteStream(file('absent/log')))));
    expect(errors).toMatchObject([{ code: 'ENOENT' }]);
  });

  it.each([
    ['ended', (stream) => once(stream.end(), 'close')],
    ['destroyed', (stream) => once(stream.destroy(), 'close')],
  ])('is no failure if it was %s before', async (_, close) => {
    await expect(
      use(
        asFunction(() => createWriteStream(file())),
        close,
      ),
    ).resolves.toBeUndefined();
  });

  it('keeps a disposer of its own, and is destroyed with dispose: true', async () => {
    const log = [];
    class Own extends Writable {
      async [Symbol.asyncDispose]() {
        log.push(this.writableEnded);
      }
    }
    await use(asClass(Own));
    const stream = new Writable();
    await use(asFunction(() => stream, { dispose: true }));
    expect([log, stream.writableEnded, stream.destroyed]).toEqual([[false], false, true]);
  });

  it("is left alone if it is the process's own output", async () => {
    await use(asFunction(() => process.stderr));
    expect(process.stderr.writableEnded).toBe(false);
  });
});

describe('a server', () => {
  it.each([true, false])('ends up closed, and is no failure (closed before: %s)', async (before) => {
    const server = createServer();
    await use(
      asFunction(() => server),
      async () => {
        await once(server.listen(0, '127.0.0.1'), 'listening');
        if (before) await once(server.close(), 'close');
      },
    );
    expect(server.listening).toBe(false);
  });

  it('is a failure if a dispose function of its own rejects', async () => {
    const definition = asFunction(() => createServer(), {
      dispose: (server) => server[Symbol.asyncDispose](),
    });
    expect((await rejection(use(definition))).errors).toMatchObject([{ code: 'ERR_SERVER_NOT_RUNNING' }]);
  });
});

describe('an object that throws for a key that it does not know', () => {
  const settings = () => cleanEnv({ PORT: '80' }, { PORT: port() });

  it.each([
    ['a singleton', asFunction(settings)],
    ['a scoped service', asFunction(settings, scoped)],
    [
      'what a constructor returns',
      asClass(function Settings() {
        return settings();
      }, scoped),
    ],
    [
      'what an init returns',
      asFunction(() => ({ PORT: 80 }), { init: () => new Proxy({}, { get: () => expect.fail() }) }),
    ],
  ])('is a service like any other: %s', async (_, it) => {
    const app = await start(createContainer({ it }));
    expect(await withScope(app, {}, (scope) => resolve(scope, 'it').PORT)).toBe(80);
    await dispose(app);
  });
});

describe('dispose: true', () => {
  it('tells nobody of an instance that has no symbol', async () => {
    const onEvent = vi.fn();
    await dispose(
      await start(createContainer({ it: asFunction(() => ({}), { dispose: true }) }, { onEvent })),
    );
    expect(onEvent.mock.calls.map(([{ type }]) => type)).toEqual(['built']);
  });

  it('disposes a value by its symbol, and passes over one that has none', async () => {
    const close = vi.fn();
    const options = { dispose: true };
    await dispose(
      createContainer({ a: asValue({ [Symbol.dispose]: close }, options), b: asValue({}, options) }),
    );
    expect(close).toHaveBeenCalledOnce();
  });
});

describe('a disposer that reads the live object', () => {
  it('gets a new transient, although another has been disposed', async () => {
    const { open, opened, closed } = ledger();
    const app = createContainer({
      socket: asFunction(() => open(`socket ${opened.length}`), { lifetime: 'transient' }),
      last: asFunction((services) => ({ services }), {
        ...scoped,
        dispose: ({ services }) => services.socket,
      }),
    });
    await withScope(app, {}, (scope) => ['last', 'socket'].map((key) => resolve(scope, key)));
    expect(closed).toEqual(['socket 0', 'socket 1']);
  });
});

describe('a disposer that rejects with nothing', () => {
  it('is a failure like any other', async () => {
    const definition = asFunction(() => ({ [Symbol.asyncDispose]: () => Promise.reject() }));
    expect((await rejection(use(definition))).errors).toEqual([undefined]);
  });
});

describe('nested scopes whose work and disposers all throw', () => {
  it('lose no error', async () => {
    const app = createContainer({
      name: asInput(),
      it: asFunction(({ name }) => name, { ...scoped, dispose: (name) => Promise.reject(name) }),
    });
    const work = new Error('work');
    const inside = (outer, [name, ...rest]) =>
      withScope(outer, { name }, (scope) => {
        resolve(scope, 'it');
        return rest.length > 0 ? inside(scope, rest) : Promise.reject(work);
      });
    expect(await rejection(inside(app, ['outer', 'middle', 'inner']))).toBe(work);
    expect(work.suppressed.errors).toEqual(['inner', 'middle', 'outer']);
  });
});
