import { once } from 'node:events';
import * as fs from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable, Transform, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { constants, createGzip, gunzipSync } from 'node:zlib';
import pino from 'pino';
import { asFunction, createContainer, dispose, resolve, withScope } from 'tenon-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../../support/errors.ts';
import { gate, settled } from '../../support/resources.ts';

const scoped = { lifetime: 'scoped' };

/** Runs `work` in a scope that owns `service`. */
const use = (service, work = (_) => {}, options = {}) =>
  withScope(createContainer({ it: asFunction(() => service, { ...scoped, ...options }) }), {}, (scope) =>
    work(resolve(scope, 'it')),
  );

/** The same, but the scope fails. Gives the failures of its disposal. */
async function fail(service, work = (_) => {}, options = {}) {
  const error = new Error('no second half');
  const failing = async () => {
    await work(service);
    throw error;
  };
  expect(await rejection(use(service, failing, options))).toBe(error);
  return error.suppressed?.errors ?? [];
}

function file(name = 'log') {
  const folder = fs.mkdtempSync(join(tmpdir(), 'tenon-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  return join(folder, name);
}

/** Stores its chunks only when it is ended. */
function upload(options = {}) {
  const stream = new Writable({
    write: (chunk, _, done) => setImmediate(done, void stream.got.push(String(chunk))),
    final: (done) => setImmediate(done, void stream.stored.push(...stream.got)),
    ...options,
  });
  return Object.assign(stream, { got: [], stored: [] });
}

/** Takes a chunk only when the test calls `step`. */
function valve() {
  const waiting = [];
  const stream = new Writable({ highWaterMark: 1, write: (_chunk, _encoding, done) => waiting.push(done) });
  return Object.assign(stream, { step: () => waiting.shift()() });
}

/** Node 24 took this class over from pino, and added these two members. */
const LogFile =
  fs.Utf8Stream ??
  class Utf8Stream extends pino.destination({ sync: true }).constructor {
    get writing() {
      return this._writing;
    }
    [Symbol.dispose]() {
      this.destroy();
    }
  };

function fakeClock() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  return async (ms) => {
    await settled();
    await vi.advanceTimersByTimeAsync(ms);
    await settled();
  };
}

describe('a writable stream in a scope that failed', () => {
  it.each([
    ['bytes', {}, () => {}],
    ['objects', { objectMode: true }, () => {}],
    ['corked', {}, (stream) => stream.cork()],
  ])(
    'gets what was written and nothing else, and is destroyed but not ended: %s',
    async (_, options, first) => {
      const stream = upload(options);
      // No timer is needed to see that it is empty.
      fakeClock();
      const failures = await fail(stream, () => {
        first(stream);
        stream.write('one');
        stream.write('two');
      });
      expect([stream.got, stream.stored, stream.destroyed, failures]).toEqual([['one', 'two'], [], true, []]);
    },
  );

  it('is not ended by a source that is still piped into it', async () => {
    const stream = upload();
    await fail(stream, async () => {
      const source = new PassThrough();
      source.pipe(stream);
      await settled();
      source.end('one');
    });
    expect([stream.got, stream.stored]).toEqual([['one'], []]);
  });

  it('is not kept busy by an endless source', async () => {
    const stream = new PassThrough({ highWaterMark: 4 });
    const source = new Readable({ read: () => source.push('x') });
    source.pipe(stream).pipe(upload({ highWaterMark: 1 }));
    expect([await fail(stream, settled), stream.destroyed]).toEqual([[], true]);
  });

  it('refuses a write that comes while it is flushed', async () => {
    const [stream, late] = [valve(), gate()];
    const result = fail(stream, () => stream.write('in time'));
    await settled();
    stream.write('late', late.open);
    stream.step();
    expect([await result, await late.promise]).toMatchObject([[], { code: 'ERR_STREAM_DESTROYED' }]);
  });

  it('finishes if its user had ended it', async () => {
    const stream = upload();
    await fail(stream, () => stream.end('all'));
    expect(stream.stored).toEqual(['all']);
  });

  it('keeps the lines of a log file', async () => {
    const path = file();
    const log = fs.createWriteStream(path);
    await fail(log, () => ['one\n', 'two\n'].map((line) => log.write(line)));
    expect([fs.readFileSync(path, 'utf8'), log.closed, log.writableEnded]).toEqual([
      'one\ntwo\n',
      true,
      false,
    ]);
  });

  it('keeps the lines of a gzipped log, which does not pass for a whole one', async () => {
    const path = file();
    const lines = Array.from({ length: 30_000 }, (_, i) => i * i).join('\n');
    const zip = ({ log }) => {
      const stream = createGzip();
      stream.pipe(log);
      return stream;
    };
    const app = createContainer({
      log: asFunction(() => fs.createWriteStream(path), scoped),
      zip: asFunction(zip, scoped),
    });
    const error = await rejection(
      withScope(app, {}, (scope) => {
        resolve(scope, 'zip').write(lines);
        throw new Error('failed');
      }),
    );
    const bytes = fs.readFileSync(path);
    expect(error.suppressed).toBeUndefined();
    expect(gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).toString()).toBe(lines);
    expect(() => gunzipSync(bytes)).toThrow('unexpected end of file');
  });

  it('calls a flush that takes no callback, after the last write', async () => {
    class Batch extends Transform {
      held = '';
      _transform(chunk, _, done) {
        setImmediate(() => {
          this.held += chunk;
          done();
        });
      }
      flush() {
        this.push(this.held);
      }
    }
    const [batch, target] = [new Batch(), upload()];
    batch.pipe(target);
    await fail(batch, () => ['a', 'b'].map((each) => batch.write(each)));
    expect([target.got, target.writableEnded]).toEqual([['ab'], false]);
  });

  it('is waited for until it is destroyed, and may complain of that', async () => {
    const answered = vi.fn();
    const destroy = (_, done) => setImmediate(() => done(new Error('COPY failed'), answered()));
    expect(await fail(upload({ destroy }))).toEqual([]);
    expect(answered).toHaveBeenCalledOnce();
  });

  it('is a failure if what was written cannot be flushed', async () => {
    const log = fs.createWriteStream(file('absent/log'));
    expect(await fail(log, () => log.write('one'))).toMatchObject([{ code: 'ENOENT' }]);
  });

  it.each([
    ['a method name', 'end'],
    ['a function', (stream) => finished(stream.end())],
  ])('is ended if dispose says so: %s', async (_, dispose) => {
    const stream = upload();
    await fail(stream, () => stream.write('half'), { dispose });
    await finished(stream);
    expect(stream.stored).toEqual(['half']);
  });

  it.each(['singleton', 'transient'])('is ended if the container owns it: a %s', async (lifetime) => {
    const stream = upload();
    const app = createContainer({
      stream: asFunction(() => stream, { lifetime }),
      logger: asFunction(({ stream }) => stream.write('line')),
    });
    resolve(app, 'logger');
    await dispose(app, { failed: true });
    expect(stream.stored).toEqual(['line']);
  });
});

describe.each([
  [
    'succeeded',
    (...args) =>
      use(...args).then(
        () => [],
        ({ errors }) => errors,
      ),
  ],
  ['failed', fail],
])('in a scope that %s', (_, run) => {
  it.each([
    ['gzip', () => createGzip({ level: 0 })],
    ['PassThrough', () => new PassThrough()],
    ['Transform', () => new Transform({ transform: (chunk, _, done) => done(null, chunk) })],
  ])('a paused %s that is not piped is not waited for', async (_, make) => {
    fakeClock();
    const stream = make().pause();
    const failures = await run(stream, () =>
      Array.from({ length: 8 }, () => stream.write(Buffer.alloc(100_000))),
    );
    expect([failures, stream.destroyed, vi.getTimerCount()]).toEqual([[], true, 0]);
  });

  function piped(chunks) {
    const [stream, target] = [new PassThrough({ highWaterMark: 1 }), valve()];
    stream.pipe(target);
    const result = run(stream, () => Array.from({ length: chunks }, () => stream.write('x')));
    return { stream, target, result };
  }

  it('a piped transform is destroyed after 5 s without a byte, which is a failure', async () => {
    const pass = fakeClock();
    const { stream, result } = piped(5);
    await pass(4900);
    expect(stream.destroyed).toBe(false);
    await pass(200);
    expect(await result).toMatchObject([
      {
        code: 'LIMIT',
        path: ['it'],
        message: expect.stringMatching(/"it" moved no bytes for 5 s.*give it a dispose function/s),
      },
    ]);
    expect([stream.destroyed, vi.getTimerCount()]).toEqual([true, 0]);
  });

  it('a piped transform is waited for as long as bytes move', async () => {
    const pass = fakeClock();
    const { target, result } = piped(5);
    for (let i = 0; i < 5; i++) {
      await pass(4000);
      target.step();
    }
    expect(await result).toEqual([]);
  });

  it('a transform is not waited for once its reader has left', async () => {
    const pass = fakeClock();
    const { target, result } = piped(5);
    await pass(1000);
    target.destroy();
    await pass(100);
    expect(await result).toEqual([]);
  });

  it('a socket whose peer reads nothing is destroyed after 5 s', async () => {
    const server = createServer({ pauseOnConnect: true }, (peer) =>
      onTestFinished(() => void peer.destroy()),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const socket = connect(server.address().port, '127.0.0.1');
    await Promise.all([once(socket, 'connect'), once(server, 'connection')]);
    server.close();
    const pass = fakeClock();
    const result = run(socket, () => socket.write(Buffer.alloc(50_000_000)));
    while (!socket.destroyed) await pass(1000);
    expect(await result).toMatchObject([{ code: 'LIMIT' }]);
  });

  it.each([
    ['a readable', () => Readable.from(['a', 'b', 'c'])],
    ['a file', () => fs.createReadStream(new URL(import.meta.url), { highWaterMark: 1 })],
    ['a transform', () => Readable.from(['a', 'b', 'c']).pipe(new PassThrough({ objectMode: true }))],
  ])('%s that was left with break is no failure', async (_, make) => {
    const failures = await run(make(), async (stream) => {
      for await (const _chunk of stream) break;
    });
    expect(failures).toEqual([]);
  });

  it.each([undefined, new Error('heard')])(
    'a readable that was destroyed is no failure (%s)',
    async (error) => {
      const stream = new Readable({ read() {} }).on('error', () => {});
      expect(await run(stream, () => stream.destroy(error))).toEqual([]);
    },
  );

  it('a writable that broke is a failure, since it has lost something', async () => {
    const error = new Error('disk full');
    const stream = upload({ autoDestroy: false, write: (_chunk, _encoding, done) => done(error) });
    expect(await run(stream, () => once(stream, 'error', void stream.write('x')))).toEqual([error]);
    expect(stream.destroyed).toBe(true);
  });

  describe('an fs.Utf8Stream', () => {
    const lines = Array.from({ length: 20_000 }, (_, i) => `line ${i}\n`);

    it.each([
      ['while it opens', {}, () => {}],
      ['with a buffer', { minLength: 4096 }, () => {}],
      ['in sync mode', { sync: true, minLength: 4096 }, () => {}],
      ['when its user has ended it', {}, (log) => log.end()],
      ['when it has closed', {}, (log) => once(log, 'close', log.end())],
    ])('writes everything %s', async (_, options, last) => {
      const dest = file();
      const failures = await run(new LogFile({ dest, ...options }), (log) => {
        for (const line of lines) log.write(line);
        return last(log);
      });
      expect([failures, fs.readFileSync(dest, 'utf8')]).toEqual([[], lines.join('')]);
    });

    it('is a failure if it cannot be opened, and does not hang if it has said so', async () => {
      const open = () => new LogFile({ dest: file('absent/log') });
      expect(await run(open(), (log) => log.write('x'))).toMatchObject([{ code: 'ENOENT' }]);
      expect(await run(open(), (log) => once(log, 'error'))).toEqual([]);
    });
  });
});

describe('a transform that is being read', () => {
  it.each([
    ['a loop', (stream) => text(stream)],
    ['a web stream', (stream) => new Response(Readable.toWeb(stream)).text()],
  ])('passes on everything to %s, which pauses it now and then', async (_, read) => {
    const stream = new PassThrough({ highWaterMark: 1 });
    const all = read(stream);
    await use(stream, () => Array.from({ length: 100 }, () => stream.write('x')));
    expect(await all).toBe('x'.repeat(100));
  });
});

describe('a stream that fails to close', () => {
  it('is a failure in a scope that succeeded', async () => {
    const error = new Error('no goodbye');
    const stream = upload({ autoDestroy: false, destroy: (_, done) => done(error) });
    expect((await rejection(use(stream))).errors).toEqual([error]);
  });
});

describe('a transform that nobody reads', () => {
  it('is not ended, since what it would then give has nowhere to go', async () => {
    const flush = vi.fn((done) => done());
    const stream = new PassThrough({ flush });
    await use(stream);
    expect([flush.mock.calls, stream.destroyed]).toEqual([[], true]);
  });
});

describe('a write-only stream that stands still', () => {
  it('fails the disposal with an error that it only emits', async () => {
    const [stream, error] = [valve(), new Error('connection lost')];
    const result = rejection(use(stream, () => stream.write('x')));
    await settled();
    stream.emit('error', error);
    expect((await result).errors).toEqual([error]);
  });

  it('gets all the time it needs when it is being ended', async () => {
    const pass = fakeClock();
    const stream = valve();
    const result = use(stream, () => stream.write('x'));
    await pass(60_000);
    stream.step();
    await result;
    expect(stream.writableFinished).toBe(true);
  });

  it('gets 5 s for each write in a scope that failed', async () => {
    const pass = fakeClock();
    const stream = valve();
    const result = fail(stream, () => ['a', 'b'].map((each) => stream.write(each)));
    await pass(4000);
    stream.step();
    await pass(4000);
    expect(stream.destroyed).toBe(false);
    await pass(1200);
    expect(await result).toMatchObject([{ code: 'LIMIT' }]);
  });
});
