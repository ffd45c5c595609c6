import { setImmediate as turn } from 'node:timers/promises';
import { createScope, dispose, override, register, resolveAsync, start, withScope } from 'tenon-di';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { rejection } from '../support/errors.ts';
import { createDatabase } from './addresses.ts';
import { LIBRARIES } from './libraries.ts';
import { eventually, observe, type Server } from './observer.ts';
import { ITEMS } from './shop.ts';
import { ADAPTERS, NO_ANSWER, ordering, type Stage, WAYS } from './stage.ts';
import { describeCommits } from './suite.ts';

/** The default of `pg` and of Knex. */
const POOL_SIZE = 10;

describe.each(Object.entries(LIBRARIES))('%s', (_name, library) => {
  const { name, insert, database: app } = library;
  const stage = { library, app } as Stage<Server>;
  let outside: Server;

  beforeAll(async () => {
    const url = await createDatabase();
    stage.outside = outside = await observe(url);
    vi.stubEnv('DATABASE_URL', url);
    await start(app);
  });
  beforeEach(() => outside.empty());
  afterAll(() => Promise.all([dispose(app), outside.close()]));

  describeCommits(library, stage);

  describe('with a commit that hangs', () => {
    beforeEach(() => outside.block());
    afterEach(() => outside.unblock());

    describe.each(WAYS)('through %s', (_way, attempt) => {
      it('gives no answer until the rows are stored', async () => {
        const { status, ended } = await attempt(stage, ordering(ITEMS.stuck));
        await outside.blocked();
        expect(await outside.items()).toEqual([]);
        expect(await Promise.race([status, turn('no answer yet')])).toBe('no answer yet');

        await outside.unblock();
        expect(await status).toBe(201);
        expect(await outside.items()).toEqual([ITEMS.stuck]);
        expect(await ended()).toEqual([{ failed: false }]);
      });

      it.each([
        ['cancels it', 'cancel'],
        ['closes its connection', 'terminate'],
      ])('answers with an error if the database %s', async (_what, interrupt) => {
        const { status, ended, errors } = await attempt(stage, ordering(ITEMS.stuck));
        await outside.blocked();
        await outside[interrupt]();
        expect(await status).toBe(500);
        expect(await ended()).toMatchObject([{ failed: true }]);
        expect(errors).toMatchObject([{ code: 'COMMIT' }]);
        expect(await outside.items()).toEqual([]);
      });
    });

    describe.each(ADAPTERS)('through %s, whose client leaves', (_way, visit) => {
      async function abandon() {
        const attempt = await visit(stage, ordering(ITEMS.stuck));
        await outside.blocked();
        await attempt.leave();
        expect(await attempt.status).toBe(NO_ANSWER);
        return attempt;
      }

      it('tells disposers of the success, if it then succeeds', async () => {
        const { ended } = await abandon();
        await outside.unblock();
        expect(await ended()).toEqual([{ failed: false }]);
        expect(await outside.items()).toEqual([ITEMS.stuck]);
      });

      it('reports the error, if it then fails', async () => {
        const { ended, errors } = await abandon();
        await outside.cancel();
        expect(await ended()).toMatchObject([{ failed: true }]);
        await eventually(() => expect(errors).toMatchObject([{ code: 'COMMIT' }]));
        expect(await outside.items()).toEqual([]);
      });
    });
  });

  describe('with two transactions in one scope', () => {
    /** `audit` is built last, so it commits first. */
    const orderBoth = (item, auditItem) =>
      withScope(register(app, { audit: library.plain() }, { share: true }), {}, async (scope) => {
        await insert(await resolveAsync(scope, name), item);
        await insert(await resolveAsync(scope, 'audit'), auditItem);
      });

    it('keeps the first commit if the second fails, and names both', async () => {
      const error = await rejection(orderBoth(ITEMS.unknown, 'mallet'));
      expect(error.code).toBe('COMMIT');
      expect(error.message).toContain(`Committing "${name}" failed`);
      expect(error.message).toContain('Already committed: "audit"');
      expect(await outside.items()).toEqual(['mallet']);
    });

    it('rolls the second back if the first commit fails', async () => {
      const error = await rejection(orderBoth('chisel', ITEMS.unknown));
      expect(error.code).toBe('COMMIT');
      expect(error.message).toContain('Nothing else had committed');
      expect(await outside.items()).toEqual([]);
    });
  });

  if (library.writesAtCommit) {
    describe('with a flush of its own in the work', () => {
      const flushing = (item, then) =>
        withScope(app, {}, async (scope) => {
          const em = await resolveAsync(scope, name);
          insert(em, item);
          await then(em.flush());
        });

      it('keeps those rows, even if the scope fails', async () => {
        await rejection(
          flushing('chisel', (flushed) => flushed.then(() => Promise.reject(new Error('late')))),
        );
        expect(await outside.items()).toEqual(['chisel']);
      });

      it('succeeds without those rows if the work hides that it failed', async () => {
        await flushing(ITEMS.invalid, rejection);
        expect(await outside.items()).toEqual([]);
      });
    });
  }

  if (!library.writesAtCommit) {
    describe('with one connection left in the pool', () => {
      let others = [];
      const orderIn = async (scope, item) => insert(await resolveAsync(scope, name), item);

      beforeEach(async () => {
        others = Array.from({ length: POOL_SIZE - 1 }, () => createScope(app));
        await Promise.all(others.map((scope) => resolveAsync(scope, name)));
      });
      afterEach(() => Promise.all(others.map((scope) => dispose(scope))));

      it('makes an inner scope wait for a connection of its own', async () => {
        await withScope(app, {}, async (outer) => {
          await orderIn(outer, 'chisel');
          const inner = withScope(outer, {}, (scope) => orderIn(scope, 'mallet'));
          await eventually(() => expect(library.pool(app).waiting).toBe(1));
          expect(library.pool(app).taken).toBe(POOL_SIZE);
          await dispose(others[0]);
          await inner;
        });
        expect(await outside.items()).toEqual(['chisel', 'mallet']);
      });

      describe.each(WAYS)('through %s', (_way, attempt) => {
        it('lets an inner scope share the connection of a named scope', async () => {
          const sharing = override(app, { [name]: library.plain({ scope: 'work' }) }, { share: true });
          const work = async (order, scope) => {
            await order('chisel');
            await withScope(scope, {}, (inner) => orderIn(inner, 'mallet'));
            expect(await outside.items()).toEqual([]);
            return 201;
          };
          const { status, ended } = await attempt({ ...stage, app: sharing }, work, { name: 'work' });
          expect(await status).toBe(201);
          expect(await outside.items()).toEqual(['chisel', 'mallet']);
          expect(await ended()).toEqual([{ failed: false }]);
        });
      });
    });
  }
});
