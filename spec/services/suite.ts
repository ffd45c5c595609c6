// What every database library does with tenon, through `withScope` and through every adapter.
import { commit, createScope, dispose, override, resolveAsync, withScope } from 'tenon-di';
import { afterEach, describe, expect, it } from 'vitest';
import { gate } from '../edges/http/support.ts';
import { rejection } from '../support/errors.ts';
import { FOREIGN_KEY_VIOLATION, ITEMS } from './shop.ts';
import { ADAPTERS, type Library, ordering, type Stage, WAYS } from './stage.ts';

/** Drizzle wraps the driver's error in one of its own. */
const codeOf = (error) => error.code ?? error.cause?.code;

/** The tests that need only one connection. `stage` is filled in before the first of them runs. */
export function describeCommits(library: Library, stage: Stage): void {
  const { name, insert } = library;
  const items = () => stage.outside.items();

  afterEach(async () => {
    expect(library.pool(stage.app).taken, 'connections that are checked out').toBe(0);
    expect(await stage.outside.busy(), 'open transactions').toBe(0);
  });

  describe.each(WAYS)('through %s', (_way, attempt) => {
    it('has stored the rows when a slow commit is answered', async () => {
      const { status, ended, errors } = await attempt(stage, ordering('chisel', ITEMS.slow));
      expect(await status).toBe(201);
      expect(await items()).toEqual(['chisel', ITEMS.slow]);
      expect(await ended()).toEqual([{ failed: false }]);
      expect(errors).toEqual([]);
    });

    it('answers a failed commit with an error, and stores nothing', async () => {
      const { status, ended, errors } = await attempt(stage, ordering('chisel', ITEMS.unknown));
      expect(await status).toBe(500);
      expect(await ended()).toMatchObject([{ failed: true, error: { code: 'COMMIT' } }]);
      expect(errors).toMatchObject([{ code: 'COMMIT', message: expect.stringContaining(`"${name}"`) }]);
      expect(codeOf(errors[0].cause)).toBe(FOREIGN_KEY_VIOLATION);
      expect(await items()).toEqual([]);
    });

    it('stores nothing if the work throws', async () => {
      const error = new Error('out of stock');
      const { status, ended, errors } = await attempt(stage, async (order) => {
        await order('chisel');
        throw error;
      });
      expect(await status).toBe(500);
      expect(await ended()).toEqual([{ failed: true, error }]);
      expect(errors).toEqual([error]);
      expect(await items()).toEqual([]);
    });

    if (!library.writesAtCommit) {
      it('fails the commit if the work hides a failed statement', async () => {
        const { status, ended, errors } = await attempt(stage, async (order) => {
          await order('chisel');
          await rejection(order(ITEMS.invalid));
          return 201;
        });
        expect(await status).toBe(500);
        expect(await ended()).toMatchObject([{ failed: true }]);
        expect(errors).toMatchObject([{ code: 'COMMIT' }]);
        expect(await items()).toEqual([]);
      });
    }
  });

  describe.each(ADAPTERS)('through %s', (_way, visit) => {
    it('stores nothing if the answer is a 4xx', async () => {
      const { status, ended, errors } = await visit(stage, (order) => order('chisel').then(() => 409));
      expect(await status).toBe(409);
      expect(await ended()).toMatchObject([{ failed: true }]);
      expect(errors).toEqual([]);
      expect(await items()).toEqual([]);
    });

    it('stores nothing if the client leaves before the commit', async () => {
      const [ordered, left] = [gate(), gate()];
      const { leave, ended } = await visit(stage, async (order) => {
        await order('chisel');
        ordered.open();
        await left;
        return 201;
      });
      await ordered;
      await leave();
      left.open();
      expect(await ended()).toMatchObject([{ failed: true }]);
      expect(await items()).toEqual([]);
    });
  });

  it('stores the rows at commit(scope), before the scope is disposed', async () => {
    const scope = createScope(stage.app);
    await insert(await resolveAsync(scope, name), ITEMS.slow);
    await commit(scope);
    expect(await items()).toEqual([ITEMS.slow]);
    expect(library.pool(stage.app).taken).toBe(0);
    await dispose(scope);
  });

  it('stores nothing if `await using` ends a scope that has not committed', async () => {
    {
      await using scope = createScope(stage.app);
      await insert(await resolveAsync(scope, name), 'chisel');
    }
    expect(await items()).toEqual([]);
  });

  if (library.hidesFailedStatement) {
    it('needs its recipe to report a failed statement', async () => {
      const unguarded = override(stage.app, { [name]: library.plain() }, { share: true });
      await withScope(unguarded, {}, async (scope) => {
        const tx = await resolveAsync(scope, name);
        await insert(tx, 'chisel');
        await rejection(Promise.resolve(insert(tx, ITEMS.invalid)));
      });
      expect(await items()).toEqual([]);
    });
  }

  describe('with a transaction that belongs to a named scope', () => {
    const inUnit = (work) => {
      const app = override(stage.app, { [name]: library.plain({ scope: 'work' }) }, { share: true });
      return withScope(app, {}, work, { name: 'work' });
    };
    const orderInside = (unit, item, then = () => {}) =>
      withScope(unit, {}, async (inner) => {
        await insert(await resolveAsync(inner, name), item);
        then();
      });

    it('stores the rows of all inner scopes', async () => {
      await inUnit(async (unit) => {
        await orderInside(unit, 'chisel');
        await orderInside(unit, 'mallet');
      });
      expect(await items()).toEqual(['chisel', 'mallet']);
    });

    it('stores nothing if an inner scope fails, even if its error is caught', async () => {
      const work = inUnit(async (unit) => {
        await orderInside(unit, 'chisel');
        await rejection(orderInside(unit, 'mallet', () => expect.unreachable('out of stock')));
      });
      expect(await rejection(work)).toMatchObject({ code: 'COMMIT' });
      expect(await items()).toEqual([]);
    });
  });
}
