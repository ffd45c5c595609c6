import {
  asFunction,
  asInput,
  createChild,
  createContainer,
  createScope,
  dispose,
  invoke,
  lazy,
  resolve,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { settled } from '../../support/resources.ts';

const resource = (held) => ({ held, [Symbol.dispose]() {} });
const app = createContainer({
  user: asInput(),
  db: asFunction(resource, { args: [lazy('#helper')] }),
  helper: asFunction(resource, { args: [], lifetime: 'transient' }),
  pool: asFunction(resource, { args: [], lifetime: 'scoped', scope: 'tenant' }),
  orders: asFunction(({ db, user }) => resource([db, user]), { lifetime: 'scoped' }),
  checked: asFunction(({ user }) => user, { lifetime: 'scoped', need: { user: v.object({}) } }),
});

async function growthOf(times, run) {
  const heap = async () => {
    await settled();
    gc();
    return process.memoryUsage().heapUsed;
  };
  // Long enough for a WeakMap's table to reach its size, which no collection shrinks.
  for (let i = 0; i < Math.min(times, 30_000); i++) await run(i + times);
  const before = await heap();
  for (let i = 0; i < times; i++) await run(i);
  return ((await heap()) - before) / times;
}

describe('memory', () => {
  it('stays flat over a million scopes, half of them never disposed', async () => {
    const bytesEach = await growthOf(1_000_000, (i) => {
      const scope = createScope(app, { user: i });
      resolve(scope, 'orders');
      return i % 2 && dispose(scope);
    });
    expect(bytesEach).toBeLessThan(2);
  });

  const tenant = createScope(app, {}, { name: 'tenant' });

  it.each([
    ['transients from the root', () => resolve(app, 'helper')],
    ["transients from a singleton's lazy", () => resolve(app, 'db').held()],
    ['a new function for each invoke', () => invoke(app, ({ db }) => db)],
    ['a new name for each scope', (i) => resolve(createScope(app, {}, { name: `job ${i}` }), 'helper')],
    [
      'children of a scope',
      () =>
        resolve(
          createChild(tenant, {
            own: asFunction(({ pool }) => pool, { lifetime: 'scoped', scope: 'tenant' }),
          }),
          'own',
        ),
    ],
  ])('stays flat over %s', async (_, run) => {
    expect(await growthOf(30_000, run)).toBeLessThan(30);
  });

  it("lets go of a request's input, even one that a need has checked", async () => {
    const weak = (() => {
      const user = {};
      resolve(createScope(app, { user }), 'checked');
      return new WeakRef(user);
    })();
    await settled();
    gc();
    expect(weak.deref()).toBeUndefined();
  });
});
