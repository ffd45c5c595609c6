// Makes a server a service: it listens when it is built, and closes without losing work when it is disposed.
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { failure } from '../../errors/error.ts';
import { stopWaiting } from '../../http/shared/shutdown.ts';
import { checkArguments, checkFields } from '../../options/check.ts';
import { DURATION, NAME, RECORD, rule } from '../../options/rules.ts';
import { ASYNC_DISPOSE } from '../../runtime/resources/disposers.ts';
import { Connections, isSecure } from './server/connections.ts';

/** A server of `node:http`, `node:https` or `node:http2`. */
interface HttpServer {
  readonly listening: boolean;
  listen(...args: never[]): unknown;
  address(): unknown;
  close(): unknown;
}

export interface ListenOptions {
  /** With 0, the system chooses a free port. */
  readonly port: number;
  /** Default: every address of the machine. */
  readonly host?: string | undefined;
  /** The adapter whose request scopes `close` waits for. */
  readonly scopes?: { readonly drain: () => Promise<void> } | undefined;
  /** How long `close` lets requests finish before it cuts them. Default: 5,000. */
  readonly graceMs?: number | undefined;
}

export interface Listening extends AsyncDisposable {
  /** Where a client on this machine reaches the server, with no slash at the end. */
  readonly url: string;
  /**
   * Stops accepting, closes idle connections, ends event streams, lets requests finish for `graceMs`, cuts what is
   * left, and drains `scopes`. Repeated calls share the result.
   */
  readonly close: () => Promise<void>;
}

const hasMethod = (value: unknown, method: string): boolean => typeof Object(value)[method] === 'function';

const ARGUMENT_RULES = {
  server: /* @__PURE__ */ rule(
    (value) =>
      ['listen', 'address', 'close', 'emit', 'setTimeout'].every((method) => hasMethod(value, method)),
    'an HTTP, HTTPS or HTTP/2 server, such as createServer(app)',
  ),
  options: RECORD,
};

const OPTION_RULES = {
  port: /* @__PURE__ */ rule(
    (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) <= 65_535,
    'a whole number from 0 to 65535',
  ),
  host: NAME,
  scopes: /* @__PURE__ */ rule((value) => hasMethod(value, 'drain'), 'the scopes of an adapter'),
  graceMs: DURATION,
};

/**
 * Resolves once `server` listens, and rejects with the server's own error if it cannot. As a service, the result is
 * closed when its container is disposed.
 *
 * @example
 * server: asFunction(({ web }) => listen(createServer(web.handler), { port: 3000, scopes: web.scopes })),
 */
export async function listen(given: HttpServer, options: ListenOptions): Promise<Listening> {
  checkArguments('listen', { server: given, options }, ARGUMENT_RULES);
  checkFields([], { ...options }, OPTION_RULES, ['port'], 'listen');
  const { port, host, scopes, graceMs = 5_000 } = options;
  const server = given as Server;
  if (server.listening) {
    const fix = 'Pass createServer(app), and not what app.listen() returns.';
    throw failure('DEFINITION', [], 'listen needs a server that is not listening yet.', fix);
  }

  const connections = new Connections(server);
  try {
    await bind(server, port, host);
  } catch (error) {
    connections.unwatch();
    throw error;
  }

  async function shutDown(): Promise<void> {
    await connections.close(graceMs);
    connections.unwatch();
    if (!scopes) return;
    stopWaiting(scopes);
    await scopes.drain();
  }
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= shutDown());
  return {
    url: urlOf(server, host),
    close,
    [ASYNC_DISPOSE as typeof Symbol.asyncDispose]: close,
  } as Listening;
}

/** A failure is for the caller alone: `ws` listens for the server's errors, and throws them where nobody can catch them. */
async function bind(server: Server, port: number, host: string | undefined): Promise<void> {
  const others = server.rawListeners('error');
  server.removeAllListeners('error');
  try {
    await once(server.listen({ port, host }), 'listening');
  } finally {
    for (const listener of others) server.on('error', listener as () => void);
  }
}

/** No client can connect to a wildcard. `::` takes IPv4 too, which a machine may have alone on its loopback. */
const LOOPBACKS: Readonly<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': 'localhost' };

function urlOf(server: Server, host: string | undefined): string {
  const { address, port } = server.address() as AddressInfo;
  const name = LOOPBACKS[address] ?? host ?? address;
  return `${isSecure(server) ? 'https' : 'http'}://${name.includes(':') ? `[${name}]` : name}:${port}`;
}
