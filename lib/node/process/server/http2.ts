// One HTTP/2 connection, and how it ends.
import type { Http2ServerResponse, ServerHttp2Session, ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { markCutShort } from '../../../http/shared/shutdown.ts';
import { endIfEventStream } from './event-streams.ts';

export class Http2Connection {
  readonly #socket: Socket;
  readonly #session: ServerHttp2Session;
  /** Each open stream, and what its handler writes to: a response or, with the `stream` event, the stream itself. */
  readonly #responses = new Map<ServerHttp2Stream, Http2ServerResponse | ServerHttp2Stream>();
  #isUsed = false;

  constructor(socket: Socket, session: ServerHttp2Session) {
    this.#socket = socket;
    this.#session = session;
  }

  addStream(stream: ServerHttp2Stream): void {
    this.#isUsed = true;
    this.#responses.set(stream, stream);
    stream.once('close', () => this.#responses.delete(stream));
  }

  addResponse(res: Http2ServerResponse): void {
    this.#responses.set(res.stream, res);
  }

  /** Takes every harmless step towards closing the connection. It is called again until the connection has closed. */
  windDown(): void {
    for (const res of this.#responses.values()) endIfEventStream(res);
    // A closed session takes no new stream. After its last one it waits for the client, which may still be reading.
    if (!this.#session.closed) this.#session.close();
    else if (!this.#isUsed) this.#socket.destroy();
  }

  cut(): void {
    for (const res of this.#responses.values()) markCutShort(res);
    this.#socket.destroy();
  }
}
