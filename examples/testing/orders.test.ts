import { check, createScope, resolve } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import app from '../express-orders/container.ts';
import { withFakes } from './fakes.ts';
import { reorder } from './reorder.ts';

const userA = { user: { id: 'user-a' } };
const userB = { user: { id: 'user-b' } };

describe('the order service, with no database', () => {
  it('is wired correctly', () => {
    expect(check(app)).toEqual([]);
  });

  it('shows each user only their own orders', async () => {
    const shop = withFakes({ chisel: 5 });
    const ordersOfA = resolve(createScope(shop, userA), 'orders');
    const ordersOfB = resolve(createScope(shop, userB), 'orders');

    await ordersOfA.place('chisel', 2);

    expect(await ordersOfA.list()).toEqual([{ id: 1, item: 'chisel', quantity: 2 }]);
    expect(await ordersOfB.list()).toEqual([]);
  });

  it('logs under the name of the user', async () => {
    const lines: string[] = [];
    const shop = withFakes({ chisel: 5 }, (line) => lines.push(line));

    await resolve(createScope(shop, userB), 'orders').place('chisel', 1);

    expect(lines).toEqual(['  [user-b] wrote order 1']);
  });
});

describe('reorder', () => {
  it('does nothing for a user who has never ordered', async () => {
    expect(await reorder(createScope(withFakes({}), userA))).toBeUndefined();
  });

  it('repeats the last order while the stock lasts', async () => {
    const scope = createScope(withFakes({ mallet: 5 }), userA);
    await resolve(scope, 'orders').place('mallet', 2);

    expect(await reorder(scope)).toEqual({ id: 2, item: 'mallet', quantity: 2 });
    await expect(reorder(scope)).rejects.toThrow('Not enough in stock: mallet.');
  });
});
