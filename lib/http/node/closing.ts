// Tells when a Node response is over and whether it was complete: on a server, under a shim, or as a mock.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Called once. It is called at once if the response is already over. */
type OverListener = (isComplete: boolean) => void;

// One listener a socket, however many requests are pipelined on it.
const waiting = /* @__PURE__ */ new WeakMap<Socket, Set<() => void>>();

/**
 * Watches the response to a request that came on `socket`; an upgrade has none. Gives `false` for a mock, which
 * may never be over.
 */
export function onceOver(
  socket: Socket | undefined,
  res: ServerResponse | undefined,
  listener: OverListener,
): boolean {
  if (socket?.destroyed || res?.destroyed) listener(wasSent(socket, res));
  else if (socket && res?.socket === socket) {
    // `close` comes when the response is complete, or when the connection is lost. A live connection thus means
    // complete.
    res.on('close', () => listener(!socket.destroyed || wasSent(socket, res)));
  } else if (socket?.on && (!res || res.socket === null)) {
    // A response that is queued behind another hears nothing if the connection is lost.
    const close = addOnce(listenersOf(socket), () => listener(wasSent(socket, res)));
    res?.on('close', close);
  } else if (res) return onceEnded(res, listener);
  else return false;
  return true;
}

function wasSent(socket: Socket | undefined, res: ServerResponse | undefined): boolean {
  if (!res?.writableEnded) return false;
  // Over HTTP/2 the socket stands for one stream, which has an error even after a sound reply to HEAD.
  if ('stream' in res && res.req?.httpVersionMajor === 2) return res.writableFinished;
  // A body that the client cut short may count as written: only the socket's error tells.
  return !socket?.errored && (!socket?.destroyed || res.writableFinished);
}

/** Lambda and injection shims give a response a socket of its own, and may emit no `close`. A mock may emit nothing. */
function onceEnded(res: ServerResponse, listener: OverListener): boolean {
  const close = addOnce(new Set(), () => listener(res.writableEnded));
  res.on?.('close', close);
  if (res.writableEnded) close();
  // Not at once: other listeners may still use the scope.
  else if (res.socket) res.on('finish', () => queueMicrotask(close));
  else afterEnd(res, close);
  return Boolean(res.socket);
}

/** Gives a function that calls `listener` at most once. Until it is called, that function is in `listeners`. */
export function addOnce(listeners: Set<() => void>, listener: () => void): () => void {
  const once = (): void => {
    if (listeners.delete(once)) listener();
  };
  listeners.add(once);
  return once;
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

/** Calls `listener` after each call of `res.end`. Once the client has left, Node emits no event for that. */
export function afterEnd(res: ServerResponse, listener: () => void): void {
  const { end } = res;
  res.end = function (this: ServerResponse, ...args: unknown[]) {
    try {
      return Reflect.apply(end, this, args);
    } finally {
      // Not at once: the handler's next line may still call `hold`.
      queueMicrotask(listener);
    }
  };
}
