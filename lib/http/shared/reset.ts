// In HTTP/1.0, as nginx speaks it to a server behind it, closing the connection is how a body ends.

/** As much of a Node response as is needed here: the adapters for fetch and Hono must compile without Node's types. */
export interface Resettable {
  readonly req?: { readonly httpVersion?: string };
  readonly socket?: { resetAndDestroy(): unknown } | null;
}

export const isHttp10 = (res: Resettable | undefined): boolean => res?.req?.httpVersion === '1.0';

/** Resets the connection of such a response, so that its client can tell a break from the end. */
export function resetIfHttp10(res: Resettable | undefined): void {
  try {
    if (isHttp10(res)) res?.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
}
