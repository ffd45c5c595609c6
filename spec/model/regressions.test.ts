// The smallest cases of the faults that the properties in this folder have found.
import { asFunction, createContainer, dispose, resolve } from 'tenon-di';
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
