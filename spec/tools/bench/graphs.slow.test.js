import { dispose } from 'tenon-di';
import { afterAll, describe, expect, it } from 'vitest';
import { loadApp, removeApps, writeApp } from './app/files.js';
import { verify } from './app/verify.js';
import { libraries, loadLibrary } from './libraries/index.js';
import { configurations } from './libraries/tenon.js';
import { shapes } from './shapes.js';
import { loops } from './workers/loops.js';
import { workloads } from './workloads.js';

afterAll(removeApps);

async function build(name, configuration) {
  // The cold workload has the same wiring at any size.
  const shape = { ...workloads[name].shape, ...configuration.shape, singletons: 40 };
  const app = await loadApp(writeApp(shape, configuration));
  return { app, shape, subject: configuration.create(app, shape) };
}

describe.each(Object.keys(libraries))('%s', (id) => {
  it('builds the designed graph in every configuration, once it has run for a while', async () => {
    let checked = 0;
    for (const [name, workload] of Object.entries(workloads)) {
      for (const [title, configuration] of (await loadLibrary(id, name)).configurations) {
        const { app, shape, subject } = await build(name, configuration);
        await loops[workload.loop]?.(app, subject)(480);
        await expect(verify(app, subject, { shape }), `${name}: ${title}`).resolves.toBeUndefined();
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(0);
  });
});

it.each(Object.keys(shapes))('gets the right result for the large shape "%s"', (name) => {
  expect(shapes[name].prepare(5)).not.toThrow();
});

describe('the graph check', () => {
  const clone = (value) => Object.assign(Object.create(Object.getPrototypeOf(value)), value);
  const altered = (change) => (right) => ({ get: (scope, route) => change(right.get(scope, route), route) });
  const remembered = (make) => {
    const made = new Map();
    return (...args) => made.get(args.at(-1)) ?? made.set(args.at(-1), make(...args)).get(args.at(-1));
  };
  const copyOf = (value) => {
    const copy = clone(value);
    for (const key of Object.keys(copy)) if (key.startsWith('route')) copy[key] = copyOf(copy[key]);
    return copy;
  };

  it.each([
    ['a wrong class', 'request', altered((top) => ({ ...top })), /not an instance/],
    ['a scoped service built twice in a request', 'request', altered(copyOf), /Service9 is not shared/],
    ['a wrong input', 'request', altered((top) => Object.assign(top, { input: { id: -1 } })), /wrong input/],
    ['instances shared between requests', 'request', ({ get }) => ({ get: remembered(get) }), /left over/],
    ['a cached transient', 'transient', ({ resolve }) => ({ resolve: remembered(resolve) }), /left over/],
    [
      'a rebuilt singleton',
      'singleton',
      ({ resolve }) => ({ resolve: (one) => clone(resolve(one)) }),
      /not shared/,
    ],
    ['a disposer that did not run', 'disposers', () => ({ close() {} }), /disposed 0 times/],
    [
      'a disposal that was not awaited',
      'disposers',
      ({ close }) => ({ close: (scope) => void close(scope) }),
      /disposed 0 times/,
    ],
    [
      'a transaction that two requests share',
      'transaction',
      ({ begin }) => ({ begin: remembered(begin) }),
      /left over/,
    ],
  ])('fails on %s', async (_fault, name, breakIt, message) => {
    const [[, byHand]] = (await loadLibrary('hand', 'request')).configurations;
    const { app, subject } = await build(name, byHand);
    await expect(verify(app, { ...subject, ...breakIt(subject) }, workloads[name])).rejects.toThrow(message);
  });

  it.each([
    ['a transaction that is not ended', { transaction: true }, { close() {} }, /transaction was disposed 0/],
    [
      'a transaction that rolls back',
      { transaction: true },
      { close: (scope) => dispose(scope, { failed: true }) },
      /not committed/,
    ],
    ['needs that are not checked', { needs: true }, {}, /malformed input/],
    ['a listener that hears nothing', { events: true }, { heard: () => 0 }, /without an event/],
  ])('fails on %s', async (_fault, claimed, fault, message) => {
    const name = claimed.transaction ? 'transaction' : 'request';
    const { app, shape, subject } = await build(name, configurations.defaults);
    await expect(verify(app, { ...subject, ...fault }, { shape: { ...shape, ...claimed } })).rejects.toThrow(
      message,
    );
  });
});
