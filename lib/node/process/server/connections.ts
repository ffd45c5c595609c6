// The open connections of one server, and how they are all brought to an end.
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse, ServerHttp2Session, ServerHttp2Stream } from 'node:http2';
import type { Server, Socket } from 'node:net';
import { Http1Connection } from './http1.ts';
import { Http2Connection } from './http2.ts';

/** No event says that a response has become an event stream, so a server that is closing looks this often. */
const LOOK_EVERY_MS = 10;

export const isSecure = (server: Server): boolean => 'setSecureContext' in server;

/** The same for a TCP socket and the TLS socket on top of it, which have no public link. */
const endsOf = (socket: Socket): string =>
  `${socket.localAddress} ${socket.remoteAddress} ${socket.remotePort}`;

export class Connections {
  readonly #server: Server;
  readonly #open = new Map<Socket, Http1Connection | Http2Connection>();
  /** Sockets whose TLS handshake has not finished. */
  readonly #handshakes = new Map<string, Socket>();
  readonly #bySession = new WeakMap<object, Http2Connection>();
  readonly #restores: (() => void)[] = [];
  #newest: Socket | undefined;
  #isClosing = false;

  /** A function for each event of the server. It runs before the server's own listeners. */
  readonly #notes: Readonly<Record<string, (...args: never[]) => void>> = {
    connection: (socket: Socket) => (isSecure(this.#server) ? this.#addHandshake(socket) : this.#add(socket)),
    secureConnection: (socket: Socket) => {
      this.#handshakes.delete(endsOf(socket));
      this.#add(socket);
    },
    session: (session: ServerHttp2Session) => this.#addSession(session),
    stream: (stream: ServerHttp2Stream) => this.#http2Of(stream)?.addStream(stream),
    request: (_req, res) => this.#addResponse(res),
    checkContinue: (_req, res) => this.#addResponse(res),
    checkExpectation: (_req, res) => this.#addResponse(res),
    upgrade: (_req, socket) => this.#http1On(socket)?.upgrade(),
    connect: (_req, socket) => this.#http1On(socket)?.upgrade(),
  };

  constructor(server: Server) {
    this.#server = server;
    // Listeners would change the server: one for `request`, `checkContinue` or `upgrade` turns a default off.
    const { emit } = server;
    this.#replace('emit', (event: string, ...args: never[]) => {
      this.#notes[event]?.(...args);
      return Reflect.apply(emit, server, [event, ...args]);
    });
    if ('closeIdleConnections' in server) this.#spareUnsent(server);
  }

  /** Leaves the server as it was found. */
  unwatch(): void {
    for (const restore of this.#restores) restore();
  }

  /** Stops accepting, and resolves when every connection has closed. Those that are open after `graceMs` are cut. */
  async close(graceMs: number): Promise<void> {
    this.#isClosing = true;
    const deadline = performance.now() + graceMs;
    // Someone else may have closed it, as `cluster` does.
    if (this.#server.listening) this.#server.close();
    while (this.#server.listening || this.#open.size + this.#handshakes.size > 0) {
      for (const socket of this.#handshakes.values()) socket.destroy();
      for (const connection of this.#open.values()) connection.windDown();
      const isLate = performance.now() >= deadline;
      // Even with no grace, an event stream has this long to send its end.
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
      if (isLate) for (const connection of this.#open.values()) connection.cut();
    }
  }

  /** A plain `server.close()` destroys each connection whose response has been ended but not yet sent. */
  #spareUnsent(server: Server): void {
    this.#replace('closeIdleConnections', () => {
      for (const connection of this.#http1()) connection.closeIfIdle();
    });
    if (!('Bun' in globalThis)) return;
    // Bun does it without calling that method, so its `close` has to wait.
    const { close } = server;
    const closeOnceSent = (...args: unknown[]): Server => {
      if (!this.#http1().some(({ isSending }) => isSending)) return Reflect.apply(close, server, args);
      setTimeout(closeOnceSent, LOOK_EVERY_MS, ...args);
      return server;
    };
    this.#replace('close', closeOnceSent);
  }

  #http1(): Http1Connection[] {
    return [...this.#open.values()].filter((connection) => connection instanceof Http1Connection);
  }

  #addHandshake(socket: Socket): void {
    const ends = endsOf(socket);
    this.#handshakes.set(ends, socket);
    socket.once('close', () => this.#handshakes.get(ends) === socket && this.#handshakes.delete(ends));
  }

  #add(socket: Socket): void {
    if (this.#isClosing) socket.destroy();
    if (socket.destroyed) return;
    this.#newest = socket;
    this.#open.set(socket, new Http1Connection(socket));
    socket.once('close', () => {
      this.#open.delete(socket);
      if (this.#newest === socket) this.#newest = undefined;
    });
  }

  /** A session hides its socket, but is announced while that socket is. */
  #addSession(session: ServerHttp2Session): void {
    if (!this.#newest) return;
    const connection = new Http2Connection(this.#newest, session);
    this.#open.set(this.#newest, connection);
    this.#bySession.set(session, connection);
  }

  #addResponse(res: ServerResponse | Http2ServerResponse): void {
    if (res?.req?.httpVersionMajor === 2 && 'stream' in res) this.#http2Of(res.stream)?.addResponse(res);
    else this.#http1On(res?.req?.socket)?.addResponse(res as ServerResponse, this.#isClosing);
  }

  #http2Of({ session }: ServerHttp2Stream): Http2Connection | undefined {
    return session && this.#bySession.get(session);
  }

  #http1On(socket: Socket): Http1Connection | undefined {
    const connection = this.#open.get(socket);
    return connection instanceof Http1Connection ? connection : undefined;
  }

  #replace(method: string, replacement: unknown): void {
    const server = this.#server;
    const own = Object.getOwnPropertyDescriptor(server, method);
    Object.defineProperty(server, method, { value: replacement, configurable: true, writable: true });
    this.#restores.push(() => {
      if (own) Object.defineProperty(server, method, own);
      else Reflect.deleteProperty(server, method);
    });
  }
}
