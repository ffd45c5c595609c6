// Ends a response so that no client can take it for complete, or waits for the rest of it.
import type { ServerResponse } from 'node:http';
import { ignore } from '../../values/deferred.ts';
import { isHttp10, resetIfHttp10 } from '../shared/reset.ts';
import { isHttp2 } from './body.ts';

/** A Lambda shim's socket only takes writes, and a mock has none. A response that waits for its turn has `null`. */
const hasNoConnection = (res: ServerResponse): boolean =>
  !isHttp2(res) && res.socket !== null && !res.socket?.pipe;

/** Whether the client would miss it if the socket were simply destroyed, as frameworks do after an error. */
export const hidesBreaks = (res: ServerResponse): boolean =>
  isHttp10(res) || isHttp2(res) || hasNoConnection(res);

/** Makes `res.destroy`, whoever calls it, a break that the client notices. */
export function showBreaks(res: ServerResponse, onBreak: () => void): void {
  const { destroy, end } = res;
  let isBroken = false;
  const breakOff = (given?: Error): ServerResponse => {
    if (isBroken || res.writableEnded) return destroy?.call(res, given);
    isBroken = true;
    const error = given ?? new Error('The response was broken off.');
    onBreak();
    resetIfHttp10(res);
    // A pipelined response has no socket until its turn. Newer versions of Node would then leave the connection open.
    if (res.socket === null) res.once('socket', (socket) => socket.destroy());
    // Without an error, HTTP/2 closes a stream as if all were well.
    destroy?.call(res, isHttp2(res) ? error : given);
    if (hasNoConnection(res)) announce(res, error);
    else if (isHttp2(res) && res.req.method === 'HEAD') endQuietly(res, end);
    return res;
  };
  res.destroy = breakOff;
}

/** A shim or a mock hears only of events, and would take a later `end` for a success. */
function announce(res: ServerResponse, error: Error): void {
  res.end = () => res;
  res.on?.('error', ignore);
  // A later turn: a shim begins to listen only once the handler has returned.
  setTimeout(() => {
    res.emit?.('error', error);
    res.emit?.('close');
  });
}

/** Over HTTP/2, the response to HEAD emits `close` only if it has been ended. */
function endQuietly(res: ServerResponse, end: () => unknown): void {
  try {
    end.call(res);
  } catch {
    // Some releases of Node refuse the head, since the stream has gone.
  }
}
