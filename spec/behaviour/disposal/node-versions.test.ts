// Disposal that differs between versions of Node. Each test makes this Node look like the one that it is about.
import { Writable } from 'node:stream';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../../support/errors.ts';
import { gate, settled } from '../../support/resources.ts';

/** tenon looks at the platform as it loads. Gives a function that runs `work` in a scope that owns `service`. */
async function loadAfresh() {
  vi.resetModules();
  const { asFunction, createContainer, resolve, withScope } = await import('tenon-di');
  vi.resetModules();
  return (service, work = (_) => {}) =>
    withScope(createContainer({ it: asFunction(() => service, { lifetime: 'scoped' }) }), {}, (scope) =>
      work(resolve(scope, 'it')),
    );
}

describe('before Node 20.16 and 22.4, a writable stream', () => {
  function loadOn(version) {
    const real = Object.getOwnPropertyDescriptor(process.versions, 'node');
    Object.defineProperty(process.versions, 'node', { value: version });
    onTestFinished(() => void Object.defineProperty(process.versions, 'node', real));
    return loadAfresh();
  }

  /** It has no disposer, and fails to close if it is given an `error`. */
  class Log extends Writable {
    [Symbol.asyncDispose] = undefined;
    steps = [];
    constructor(error) {
      const step = (name, done, result) => setImmediate(() => done(result, this.steps.push(name)));
      super({
        autoDestroy: false,
        write: (_chunk, _encoding, done) => step('written', done),
        final: (done) => step('ended', done),
        destroy: (_, done) => step('destroyed', done, error),
      });
    }
  }

  it.each(['20.9.0', '20.15.1', '21.7.3', '22.3.0'])('is ended and destroyed on %s', async (version) => {
    const [use, log] = [await loadOn(version), new Log()];
    await use(log, () => log.write('line'));
    expect(log.steps).toEqual(['written', 'ended', 'destroyed']);
  });

  it('fails the disposal if it cannot be closed', async () => {
    const [use, error] = [await loadOn('20.9.0'), new Error('disk full')];
    expect((await rejection(use(new Log(error)))).errors).toEqual([error]);
  });

  it('is left alone if it comes from an older copy of the streams, as it is on a later Node', async () => {
    const use = await loadOn('20.9.0');
    const logger = { _writableState: {}, end: vi.fn(), destroy: vi.fn() };
    await use(logger);
    expect([logger.end.mock.calls, logger.destroy.mock.calls]).toEqual([[], []]);
  });
});

describe('from Node 24 on, an async generator', () => {
  const iterators = Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}.prototype));
  let use: Awaited<ReturnType<typeof loadAfresh>>;

  beforeEach(async () => {
    if (!iterators[Symbol.asyncDispose]) {
      iterators[Symbol.asyncDispose] = async function () {
        await this.return?.();
      };
      onTestFinished(() => void delete iterators[Symbol.asyncDispose]);
    }
    use = await loadAfresh();
  });

  function subscription(next, cleanUp) {
    return (async function* () {
      try {
        yield 'first';
        yield await next;
      } finally {
        await cleanUp();
      }
    })();
  }

  it('has run its finally when the disposal ends, if it stood at a yield', async () => {
    const closed = vi.fn();
    await use(
      subscription('second', () => settled().then(closed)),
      (events) => events.next(),
    );
    expect(closed).toHaveBeenCalledOnce();
  });

  it('is not waited for while it awaits something, and ends at its next yield', async () => {
    const [next, closed] = [gate(), gate()];
    const events = subscription(next.promise, closed.open);
    await use(events, () => events.next().then(() => void events.next()));
    next.open();
    await closed.promise;
    expect(await events.next()).toEqual({ done: true, value: undefined });
  });

  it('reports an error of its finally, also after the disposal has ended', async () => {
    const [error, next, logged] = [new Error('no goodbye'), gate(), gate()];
    const make = () => subscription(next.promise, () => Promise.reject(error));
    expect((await rejection(use(make(), (events) => events.next()))).errors).toEqual([error]);

    const spy = vi.spyOn(console, 'error').mockImplementation(logged.open);
    onTestFinished(() => spy.mockRestore());
    await use(make(), (events) => events.next().then(() => void events.next()));
    next.open();
    expect(await logged.promise).toBe(error);
  });
});
