// One HTTP/1 connection: whether it is idle, and how it ends.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { resetIfHttp10 } from '../../../http/shared/reset.ts';
import { markCutShort } from '../../../http/shared/shutdown.ts';
import { endIfEventStream } from './event-streams.ts';

export class Http1Connection {
  readonly #socket: Socket;
  /** The responses that have not been sent in full. There are several if the client pipelines its requests. */
  readonly #responses = new Set<ServerResponse>();
  /** How much the socket had read when its last exchange was over. Any more is the beginning of a request. */
  #bytesAnswered = 0;
  #isUpgraded = false;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Whether a response has been ended, but has not left yet. */
  get isSending(): boolean {
    return [...this.#responses].some((res) => res.writableEnded);
  }

  addResponse(res: ServerResponse, isLast: boolean): void {
    this.#responses.add(res);
    if (isLast) res.shouldKeepAlive = false;
    const noteBytes = (): void => {
      this.#bytesAnswered = this.#socket.bytesRead;
    };
    res.on('close', () => {
      this.#responses.delete(res);
      noteBytes();
      // The rest of a body that the handler did not wait for is no new request.
      if (!res.req.complete) res.req.once('end', noteBytes);
    });
  }

  upgrade(): void {
    this.#isUpgraded = true;
  }

  closeIfIdle(): void {
    if (this.#isUpgraded || this.#responses.size > 0) return;
    if (this.#socket.bytesRead === this.#bytesAnswered) this.#socket.destroy();
  }

  /** Takes every harmless step towards closing the connection. It is called again until the connection has closed. */
  windDown(): void {
    // Only the last says `connection: close`, or those queued behind it would never be sent.
    const last = [...this.#responses].at(-1);
    if (last) last.shouldKeepAlive = false;
    for (const res of this.#responses) endIfEventStream(res);
    this.closeIfIdle();
  }

  cut(): void {
    for (const res of this.#responses) markCutShort(res);
    for (const res of this.#responses) resetIfHttp10(res);
    this.#socket.destroy();
  }
}
