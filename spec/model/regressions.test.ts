// The smallest cases of the faults that the properties in this folder have found.
import {
  asAlias,
  asExternal,
  asFunction,
  asValue,
  compose,
  createChild,
  createContainer,
  dispose,
  merge,
  ref,
  resolve,
  start,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';

type Live = Record<string, unknown>;

function fail(): never {
  throw new Error('failed');
}

describe('ownership', () => {
  it('disposes what a failed transient read from the live object', async () => {
    const close = vi.fn();
    const app = createContainer({
      socket: asFunction(() => ({}), { lifetime: 'transient', dispose: close }),
      client: asFunction((services: Live) => ({ socket: services.socket }), {
        lifetime: 'transient',
        init: fail,
      }),
    });
    expect(() => resolve(app, 'client')).toThrow('failed');
    await dispose(app);
    expect(close).toHaveBeenCalledOnce();
  });

  it('does not own an explicit dependency that is handed on from the live object', async () => {
    const close = vi.fn();
    const app = createContainer({
      socket: asFunction(() => ({ [Symbol.dispose]: close }), { lifetime: 'transient', dispose: false }),
      client: asFunction((services: Live) => services.line, { dependencies: { line: '#socket' } }),
    });
    resolve(app, 'client');
    await dispose(app);
    expect(close).not.toHaveBeenCalled();
  });
});

describe('merge', () => {
  it('unites externals that were united before', () => {
    const open = createContainer({ store: asExternal() });
    const strict = createContainer({ store: asExternal({ interface: { methods: ['write'] } }) });
    const app = merge(open, strict, strict, createContainer({ store: asValue({}) }));
    expect(() => resolve(app, 'store')).toThrow(expect.objectContaining({ code: 'NEED' }));
  });

  it('compares data whose parts all point at each other', () => {
    const cluster = () => {
      const peers: object[] = [];
      for (let id = 0; id < 30; id++) peers.push({ id, peers: { ...peers } });
      for (const peer of peers) Object.assign(peer, { all: [...peers] });
      return peers;
    };
    const holding = (peers: object[]) => createContainer({ peers: asValue(peers) });
    const peers = cluster();
    expect(resolve(merge(holding(peers), holding(peers)), 'peers') === peers).toBe(true);
    expect(() => merge(holding(peers), holding(cluster()))).toThrow('already defined');
  });
});

describe('references', () => {
  it("keep a module's path from a host's name that spells the same", () => {
    const billing = createContainer({ config: asValue({ url: 'own' }), url: asAlias('#config.url') });
    const app = compose(createContainer({ 'billing.config.url': asValue('host') }), { billing });
    expect(resolve(app, 'billing.url')).toBe('own');
  });

  it('read a path into the service with the empty name', () => {
    expect(resolve(createContainer({ '': asValue({ port: 80 }) }), '.port')).toBe(80);
  });

  it('are LIMIT when parts that were met before add up to too deep a nesting', () => {
    const stairs: unknown[] = [ref('a')];
    for (let i = 0; i < 20_000; i++) stairs.push([stairs.at(-1)]);
    const define = () =>
      createContainer({ a: asValue(1), b: asFunction((x: unknown) => x, { args: [stairs] }) });
    expect(define).toThrow(expect.objectContaining({ code: 'LIMIT' }));
  });
});

describe('children', () => {
  it("cannot shadow a transient that a grandparent's singleton needs", () => {
    const app = createContainer({
      clock: asFunction(() => 1, { lifetime: 'transient' }),
      cache: asFunction(({ clock }: { clock: number }) => clock),
    });
    const shadow = () => createChild(createChild(app, {}), { clock: asValue(2) });
    expect(shadow).toThrow(expect.objectContaining({ code: 'CAPTIVE', path: ['cache', 'clock'] }));
  });
});

describe('a start that is being taken back', () => {
  it('hands out no singleton that it has already disposed', async () => {
    let release = () => {};
    const flushed = new Promise<void>((done) => {
      release = done;
    });
    const app = createContainer({
      log: asFunction(() => ({}), { dispose: () => flushed }),
      pool: asFunction(() => ({ open: true }), { dispose: (pool) => Object.assign(pool, { open: false }) }),
      broken: asFunction(fail),
    });
    const starting = start(app).catch(() => {});
    await new Promise(setImmediate);
    const meanwhile = await (async () => resolve(app, 'pool').open)().catch(() => 'refused');
    release();
    await starting;
    expect(meanwhile).not.toBe(false);
  });
});
