import { once } from 'node:events';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import express, { type ErrorRequestHandler } from 'express';
// By path, because tsx would follow the `paths` of tsconfig.json to the sources.
import { currentScope, runInScope } from '../../dist/context.js';
import { requestScopes } from '../../dist/express.js';
import { asFunction, asInput, createContainer, resolve, resolveAsync } from '../../dist/index.js';

interface Resource {
  readonly user: number;
  isOpen: boolean;
}

/** An app in which each of `count` users sends one request. Its books are allocated up front, off the heap. */
export function createApp(count: number, fault: (what: unknown) => void) {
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
  const scopes = requestScopes(
    app,
    { user: (req) => Number(req.get('x-user')), signal: (_req, { signal }) => signal },
    { around: runInScope, onError: fault },
  );

  function inspect(req: express.Request, tx: Resource): void {
    const user = Number(req.get('x-user'));
    const seen = [tx, resolve(currentScope<typeof app>(), 'connection')];
    if (seen.some((each) => each.user !== user)) fault(`User ${user} got another's resource.`);
    if (seen.some((each) => !each.isOpen)) fault(`A resource of user ${user} was closed under its handler.`);
  }
  const whenFired = (signal: AbortSignal) =>
    signal.aborted ? yieldTurn() : once(signal, 'abort').then(() => yieldTurn());

  const expected = new Error('expected');
  const onError: ErrorRequestHandler = (error, _req, res, _next) => {
    if (error !== expected) fault(error);
    res.sendStatus(500);
  };
  const answer = scopes.handle(async ({ tx }, req, res) => {
    await yieldTurn();
    inspect(req, tx);
    res.send(String(tx.user));
  });

  // Under /leave, the headers are the client's cue to go.
  const router = express()
    .get('/answer', answer)
    .get(
      '/throw/now',
      scopes.handle(({ tx }, req) => {
        inspect(req, tx);
        throw expected;
      }),
    )
    .get(
      '/throw/later',
      scopes.handle(({ tx }, req) => yieldTurn().then(() => Promise.reject(inspect(req, tx) ?? expected))),
    )
    .use('/leave', (_req, res, next) => next(res.flushHeaders()))
    .get('/leave/before', (_req, res, next) => res.once('close', () => next()))
    .get(
      ['/leave/before', '/leave/during'],
      scopes.handle(({ tx, signal }, req) => whenFired(signal).then(() => inspect(req, tx))),
    )
    .get('/leave/plain', scopes.middleware, async (req, res) => {
      const tx = await resolveAsync(scopes.of(req), 'tx');
      await whenFired(resolve(scopes.of(req), 'signal'));
      inspect(req, tx);
      res.end();
    })
    .use(onError);

  return { router, scopes, books };
}
