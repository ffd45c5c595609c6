// What the soak serves with `--transactions`: each request writes two rows to a real PostgreSQL.
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Pool } from 'pg';
// By path, because tsx would follow the `paths` of tsconfig.json to the sources.
import {
  asFunction,
  asInput,
  asTransaction,
  createContainer,
  resolve,
  resolveAsync,
} from '../../../dist/index.js';

/** A second row with the same `part` is refused only by the commit. */
export const SCHEMA =
  'create table parts (owner int, part int, unique (owner, part) deferrable initially deferred)';

export const [STORED, LOST] = [1, 2];

/** A path is `/<what happens>/<how>`. `dismiss` makes a user's client leave. */
export function createStore(
  pool: Pool,
  count: number,
  fault: (what: unknown) => void,
  dismiss: (user: number) => void,
) {
  /** What each user's disposer was told. */
  const outcomes = new Uint8Array(count);

  async function transact({ visit }, use) {
    const client = await pool.connect();
    try {
      await client.query('begin');
      await use({
        visit,
        insert: (part: number) => client.query('insert into parts values ($1, $2)', [visit.user, part]),
      });
      if (visit.leavesInCommit) dismiss(visit.user);
      await client.query('commit');
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      client.release();
    }
  }

  const app = createContainer({
    user: asInput<number>(),
    signal: asInput<AbortSignal>(),
    visit: asFunction(({ user }) => ({ user, leavesInCommit: false }), {
      lifetime: 'scoped',
      dispose({ user }, { failed }) {
        if (outcomes[user]) fault(`The scope of user ${user} was closed twice.`);
        outcomes[user] = failed ? LOST : STORED;
      },
    }),
    tx: asTransaction(transact),
  });

  const expected = new Error('expected');
  const isExpected = (error) =>
    error === expected || (error.code === 'COMMIT' && error.cause.code === '23505');

  async function route({ tx, signal }, path: string) {
    const [, what, how] = path.split('/');
    const { user } = tx.visit;
    const finish = () => tx.insert(what === 'refuse' ? 1 : 2);
    await tx.insert(1);
    if (what === 'throw') throw expected;
    if (what === 'leave' && !signal.aborted) await Promise.all([once(signal, 'abort'), dismiss(user)]);
    tx.visit.leavesInCommit = what === 'vanish';
    if (how !== 'stream') return finish().then(() => String(user));
    return new ReadableStream({
      start: (body) => body.enqueue(Buffer.from(String(user))),
      pull: (body) => finish().then(() => body.close()),
    });
  }

  return {
    outcomes,
    route,
    settings: (userOf: (request) => unknown) => [
      app,
      { user: (request) => Number(userOf(request)), signal: (_request, { signal }) => signal },
      { onError: (error) => isExpected(error) || fault({ error }) },
    ],
    servicesIn: async (scope) => ({ tx: await resolveAsync(scope, 'tx'), signal: resolve(scope, 'signal') }),
    async delay(path: string, user: unknown, res: ServerResponse): Promise<void> {
      if (path === '/leave/before') await Promise.all([once(res, 'close'), dismiss(Number(user))]);
    },
    explain: (error: unknown) => (isExpected(error) ? 'expected' : fault({ error })),
  };
}
