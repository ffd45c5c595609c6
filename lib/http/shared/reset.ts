// In HTTP/1.0, as nginx speaks it to a server behind it, closing the connection is how a body ends.
import type { ServerResponse } from 'node:http';

export const isHttp10 = (res: ServerResponse | undefined): boolean => res?.req?.httpVersion === '1.0';

/** Resets the connection of such a response, so that its client can tell a break from the end. */
export function resetIfHttp10(res: ServerResponse | undefined): void {
  try {
    if (isHttp10(res)) res?.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
}
