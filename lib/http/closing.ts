import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

// One listener a socket, however many requests are pipelined on it.
const waiting = /* @__PURE__ */ new WeakMap<Socket, Set<() => void>>();

/** Whether it is too late for `onceClosed`. */
export const isClosed = (req: IncomingMessage, res: ServerResponse | undefined): boolean =>
  res?.closed === true || req.socket?.destroyed === true;

/**
 * Calls `listener` when the response has closed. The request's own `close` would not do: it comes as soon as the
 * body has been read.
 */
export function onceClosed(
  req: IncomingMessage,
  res: ServerResponse | undefined,
  listener: () => void,
): void {
  if (res && (res.socket || !req.socket)) {
    res.on('close', listener);
    return;
  }
  // A response that is queued behind another hears nothing if the connection is lost, and an upgrade has none.
  const listeners = listenersOf(req.socket);
  const once = (): void => {
    if (listeners.delete(once)) listener();
  };
  listeners.add(once);
  res?.on('close', once);
}

function listenersOf(socket: Socket): Set<() => void> {
  const known = waiting.get(socket);
  if (known) return known;
  const listeners = new Set<() => void>();
  waiting.set(socket, listeners);
  socket.on('close', () => {
    for (const listener of listeners) listener();
  });
  return listeners;
}

/** Calls `listener` after each call of `res.end`, for which a response whose client has left has no event. */
export function afterEnd(res: ServerResponse, listener: () => void): void {
  const { end } = res;
  res.end = function (this: ServerResponse, ...args: unknown[]) {
    try {
      return Reflect.apply(end, this, args);
    } finally {
      listener();
    }
  };
}
