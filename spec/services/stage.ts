// A library's recipe with a database behind it, and the ways to run one scope's work on it.
import { once } from 'node:events';
import { request } from 'node:http';
import { asFunction, type Container, type Outcome, ref, register, resolveAsync, withScope } from 'tenon-di';
import { listen, NO_GRACE } from '../edges/http/support.ts';
import { HOSTS } from './hosts.ts';

export interface Library {
  /** A recipe of the manual. */
  readonly database: Container;
  /** The recipe's service that commits. */
  readonly name: string;
  /** The shortest definition of such a service, with no guard against a failed statement. */
  plain(options?: object): unknown;
  insert(tx, item: string): unknown;
  /** How many connections are taken from the pool, and how many callers wait for one. */
  pool(app: Container): { taken: number; waiting?: number };
  /** With `plain`, it takes PostgreSQL's `ROLLBACK` after a failed statement for a commit. */
  readonly hidesFailedStatement?: boolean;
  /** It sends nothing, and takes no connection, until the commit. */
  readonly writesAtCommit?: boolean;
}

/** The database, as it is seen from outside the library's transactions. */
export interface Observer {
  items(): Promise<string[]>;
  /** How many connections are in a transaction. */
  busy(): Promise<number>;
}

export interface Stage<Outside extends Observer = Observer> {
  readonly library: Library;
  /** The recipe, started. */
  readonly app: Container;
  readonly outside: Outside;
}

/** The work of one scope. `order` stores an item in its transaction. It gives the status for the client. */
export type Work = (order: (item: string) => Promise<unknown>, scope: Container) => Promise<number>;

export interface Attempt {
  /** The status, as soon as its line arrives. A `withScope` that rejects gives 500. */
  readonly status: Promise<number>;
  /** What the caller of `withScope`, or the framework's error handling, has got. */
  readonly errors: unknown[];
  /** Waits until no scope is open, and gives what a disposer was told. */
  ended(): Promise<Outcome[]>;
}

export interface Visit extends Attempt {
  /** Closes the client's connection, and waits until the server has seen that. */
  leave(): Promise<unknown>;
}

/** Adds `unit`, the function that orders an item, and keeps what its disposer is told. */
function withUnit({ app, library }: Stage) {
  const outcomes: Outcome[] = [];
  const unit = asFunction((tx) => async (item) => library.insert(tx, item), {
    lifetime: 'scoped',
    args: [ref(library.name)],
    dispose: (_unit, outcome) => void outcomes.push(outcome),
  });
  return { shop: register(app, { unit }, { share: true }), outcomes };
}

async function inScope(stage: Stage, work: Work, options = {}): Promise<Attempt> {
  const { shop, outcomes } = withUnit(stage);
  const errors: unknown[] = [];
  const status = withScope(
    shop,
    {},
    async (scope) => work(await resolveAsync(scope, 'unit'), scope),
    options,
  ).catch((error) => {
    errors.push(error);
    return 500;
  });
  return { status, errors, ended: () => status.then(() => outcomes) };
}

const through =
  (host) =>
  async (stage: Stage, work: Work, options = {}): Promise<Visit> => {
    const { shop, outcomes } = withUnit(stage);
    const errors: unknown[] = [];
    const heard = (error) => void errors.push(error);
    const { scopes, listener } = await host(shop, {
      work,
      heard,
      options: { ...NO_GRACE, onError: heard, ...options },
    });
    const { server, url } = await listen(listener);

    const connected = once(server, 'connection');
    const client = request(url, { method: 'POST', agent: false }).end();
    const status = new Promise<number>((resolve) => {
      client
        .on('response', (response) => resolve(response.resume().statusCode))
        .on('error', () => resolve(NO_ANSWER));
    });
    const [socket] = await connected;
    const closed = new Promise((resolve) => socket.on('close', resolve));
    return {
      status,
      errors,
      ended: () => status.then(() => scopes.drain()).then(() => outcomes),
      leave() {
        client.destroy();
        return closed;
      },
    };
  };

/** The status of a request whose connection closed first. */
export const NO_ANSWER = 0;

export const ADAPTERS = Object.entries(HOSTS).map(([name, host]) => [name, through(host)] as const);
export const WAYS = [['withScope', inScope] as const, ...ADAPTERS];

/** Work that orders these items, and answers 201. */
export const ordering =
  (...items: string[]): Work =>
  async (order) => {
    for (const item of items) await order(item);
    return 201;
  };
