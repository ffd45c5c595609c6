// What the soak serves, whatever the framework.
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setImmediate as yieldTurn } from 'node:timers/promises';
// By path, because tsx would follow the `paths` of tsconfig.json to the sources.
import { currentScope, runInScope } from '../../../dist/context.js';
import { asFunction, asInput, createContainer, resolve, resolveAsync } from '../../../dist/index.js';

interface Resource {
  readonly user: number;
  isOpen: boolean;
}

/**
 * An app in which each of `count` users sends one request. Its books are allocated up front, off the heap.
 * `dismiss` makes a user's client leave.
 */
export function createApp(count: number, fault: (what: unknown) => void, dismiss: (user: number) => void) {
  const tally = () => new Uint8Array(count);
  const books = {
    connections: { opened: tally(), closed: tally(), failed: tally() },
    transactions: { opened: tally(), closed: tally(), failed: tally() },
  };
  type Book = typeof books.connections;

  function open(book: Book, user: number): Resource {
    book.opened[user] += 1;
    return { user, isOpen: true };
  }
  const closeIn =
    (book: Book) =>
    async (resource: Resource, { failed }: { failed: boolean }) => {
      resource.isOpen = false;
      await yieldTurn();
      book.closed[resource.user] += 1;
      book.failed[resource.user] += Number(failed);
    };

  const app = createContainer({
    user: asInput<number>(),
    signal: asInput<AbortSignal>(),
    connection: asFunction(
      async ({ user }: { user: number }) => open(books.connections, await yieldTurn(user)),
      {
        lifetime: 'scoped',
        dispose: closeIn(books.connections),
      },
    ),
    tx: asFunction(({ connection }: { connection: Resource }) => open(books.transactions, connection.user), {
      lifetime: 'scoped',
      dispose: closeIn(books.transactions),
    }),
  });

  /** The arguments of an adapter, given how to read the header `x-user`. */
  const settings = (userOf: (request) => unknown) => [
    app,
    { user: (request) => Number(userOf(request)), signal: (_request, { signal }) => signal },
    { around: runInScope, onError: fault },
  ];

  function inspect(user: number, tx: Resource): void {
    const seen = [tx, resolve(currentScope<typeof app>(), 'connection')];
    if (seen.some((each) => each.user !== user)) fault(`User ${user} got another's resource.`);
    if (seen.some((each) => !each.isOpen)) fault(`A resource of user ${user} was closed under its handler.`);
  }

  const expected = new Error('expected');

  /** The one route. It gives the body, and `/throw/now` throws with no promise. */
  function route({ tx, signal }, path: string, user: unknown): Promise<string> {
    inspect(Number(user), tx);
    if (path === '/throw/now') throw expected;
    if (path === '/leave/during' || path === '/leave/plain') dismiss(Number(user));
    const wait = path.startsWith('/leave') && !signal.aborted ? once(signal, 'abort') : undefined;
    return Promise.resolve(wait)
      .then(yieldTurn)
      .then(() => {
        inspect(Number(user), tx);
        if (path === '/throw/later') throw expected;
        return String(tx.user);
      });
  }

  return {
    books,
    settings,
    route,
    servicesIn: async (scope) => ({ tx: await resolveAsync(scope, 'tx'), signal: resolve(scope, 'signal') }),
    /** Keeps a request for `/leave/before` from its route until the client has left. */
    async delay(path: string, user: unknown, res: ServerResponse): Promise<void> {
      if (path !== '/leave/before') return;
      dismiss(Number(user));
      await once(res, 'close');
    },
    /** The body of an error's response. */
    explain: (error: unknown) => (error === expected ? 'expected' : fault(error)),
  };
}
