// Counts the body of a Node response. A client that has had all that `content-length` promised takes the response for
// complete, and may leave before `res.end` is called.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

type Callback = (error?: unknown) => void;

export const isHttp2 = (res: ServerResponse): boolean => res.req?.httpVersionMajor === 2;

/** Whether the head is all that a response has. */
export const hasNoBody = (res: ServerResponse, status = res.statusCode): boolean =>
  status === 204 || status === 304 || res.req?.method === 'HEAD';

/** Whether the head, with the `headers` that `writeHead` was given, says `content-length: 0`. */
export function promisesNothing(res: ServerResponse, headers: unknown): boolean {
  const list = (Array.isArray(headers) ? headers : Object.entries(Object(headers))).flat();
  const place = list.findIndex((each) => String(each).toLowerCase() === 'content-length');
  return (place < 0 ? promisedLength(res) : Number(list[place + 1])) === 0;
}

export class Body {
  readonly #res: ServerResponse;
  readonly #socket: Socket | undefined;
  /** Whether the head was sent before the count began, so that some bytes may be uncounted. */
  readonly #isLate: boolean;
  /** How much the socket had sent before this response, if the socket can do the counting. */
  readonly #offset: number | undefined;
  #written = 0;
  #isLastWriteSent = false;

  constructor(res: ServerResponse, socket: Socket | undefined) {
    this.#res = res;
    this.#socket = socket;
    this.#isLate = res.headersSent;
    // Replacing `res.write` would cost every Express request about 8%, so it waits until there is something to commit.
    if (!this.#isLate && countsBytes(socket, res)) this.#offset = socket.bytesWritten;
    // A mock has no client, and its `write` may be a test's spy.
    else if (res.socket !== undefined) this.#watchWrites();
  }

  /** Whether all the promised bytes were handed to the system while the client was still there. */
  get isDelivered(): boolean {
    if (this.#isLastWriteSent || this.#offset === undefined) return this.#isLastWriteSent;
    // `bytesWritten` includes what was still queued. Only this flag still says so once the socket is destroyed.
    const { needDrain } = Reflect.get(this.#socket as Socket, '_writableState');
    return !needDrain && this.#sentBySocket() >= promisedLength(this.#res);
  }

  /** From now on, each write must be seen before it is sent. */
  expectCommit(): void {
    if (this.#offset === undefined) return;
    this.#written = Math.max(this.#sentBySocket(), 0);
    this.#watchWrites();
  }

  /** Negative until the head has left. */
  #sentBySocket(): number {
    const head: string | null = Reflect.get(this.#res, '_header');
    return (this.#socket as Socket).bytesWritten - (this.#offset as number) - (head?.length ?? 1);
  }

  #watchWrites(): void {
    const [res, socket] = [this.#res, this.#socket];
    const { write } = res;
    // Named first: V8 puts a function that is written straight into a property in old space, where it keeps the request.
    const counting = (...args: unknown[]): boolean => {
      const isLast = !this.#isLate && this.isCompletedBy(args);
      this.#written += sizeOf(args);
      if (isLast) {
        // Node calls back without an error for a write that a lost connection cut short.
        afterWrite(args, (error) => (this.#isLastWriteSent = !error && !socket?.destroyed));
      }
      return Reflect.apply(write, res, args);
    };
    res.write = counting;
  }

  /** Whether there is a last byte that the client expects, and no way to tell which write has it. */
  get isUncounted(): boolean {
    return this.#isLate && promisedLength(this.#res) > 0;
  }

  /** Whether a `write` with these arguments is known to give the client the last byte that it expects. */
  isCompletedBy(args: readonly unknown[]): boolean {
    return this.#written + sizeOf(args) >= promisedLength(this.#res);
  }
}

const IS_NODE = !('Bun' in globalThis || 'Deno' in globalThis);

/** Whether `socket` is a real HTTP/1 connection of Node's, on which it is this response's turn. */
const countsBytes = (socket: Socket | undefined, res: ServerResponse): socket is Socket =>
  IS_NODE && socket !== undefined && 'parser' in socket && res.socket === socket;

/** `NaN` if there is none. */
function promisedLength(res: ServerResponse): number {
  // `getHeader` does not know the headers that were only given to `writeHead`.
  const { _header: head } = res as { _header?: unknown };
  const inHead = typeof head === 'string' ? /\r\ncontent-length: *(\d+)/i.exec(head)?.[1] : undefined;
  return Number(inHead ?? res.getHeader?.('content-length'));
}

function sizeOf([chunk, encoding]: readonly unknown[]): number {
  if (typeof chunk !== 'string') return (chunk as Uint8Array | undefined)?.byteLength ?? 0;
  return Buffer.byteLength(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined);
}

/** Adds `listener` to the callback among the arguments of `write`. */
function afterWrite(args: unknown[], listener: Callback): void {
  const place = typeof args[1] === 'string' || typeof args[2] === 'function' ? 2 : 1;
  const callback = args[place] as Callback | undefined;
  args[place] = (error: unknown) => {
    listener(error);
    callback?.(error);
  };
}
