// Tells when a Node response is over and whether it was complete: on a server, under a shim, or as a mock.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Called once. It is called at once if the response is already over. */
type Listener = (isComplete: boolean) => void;

// One listener a socket, however many requests are pipelined on it.
const waiting = /* @__PURE__ */ new WeakMap<Socket, Set<() => void>>();

/** A real response has a socket, or `null` while it is queued, or a stream over HTTP/2. */
export const isMock = (res: ServerResponse): boolean => res.socket === undefined && !('stream' in res);

/** Watches the response to a request that came on `socket`. An upgrade has no response. */
export function onceOver(
  socket: Socket | undefined,
  res: ServerResponse | undefined,
  mocks: Set<() => void>,
  listener: Listener,
): void {
  if (socket?.destroyed || res?.destroyed) listener(wasSent(socket, res));
  else if (socket && res?.socket === socket) {
    // A response closes when it is complete or its connection is lost, so a live connection settles the matter.
    res.on('close', () => listener(!socket.destroyed || wasSent(socket, res)));
  } else if (res?.socket) onceShimEnds(res, listener);
  else if (res && isMock(res)) onceMockEnds(res, mocks, listener);
  else {
    // A response that is queued behind another hears nothing if the connection is lost.
    const close = enlist(socket ? listenersOf(socket) : mocks, () => listener(wasSent(socket, res)));
    res?.on('close', close);
  }
}

function wasSent(socket: Socket | undefined, res: ServerResponse | undefined): boolean {
  if (!res?.writableEnded) return false;
  // Over HTTP/2 the socket stands for one stream, which has an error even after a sound reply to HEAD.
  if ('stream' in res && res.req?.httpVersionMajor === 2) return res.writableFinished;
  // A body that the client cut short may count as written: only the socket's error tells.
  return !socket?.errored && (!socket?.destroyed || res.writableFinished);
}

/** Lambda and injection shims give a response a socket of its own, and some never emit `close`. */
function onceShimEnds(res: ServerResponse, listener: Listener): void {
  const close = enlist(new Set(), () => listener(res.writableEnded));
  if (res.writableEnded) close();
  // Not at once: other listeners may still use the scope.
  else res.on('finish', () => queueMicrotask(close)).on('close', close);
}

/** A mock may emit nothing at all. */
function onceMockEnds(res: ServerResponse, mocks: Set<() => void>, listener: Listener): void {
  const close = enlist(mocks, () => listener(res.writableEnded));
  res.on?.('close', close);
  if (res.writableEnded) close();
  else afterEnd(res, close);
}

/** Adds to `listeners`, and gives, a function that leaves them and calls `listener` the first time it is called. */
function enlist(listeners: Set<() => void>, listener: () => void): () => void {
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

/** Calls `listener` after each call of `res.end`, for which a response whose client has left has no event. */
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
