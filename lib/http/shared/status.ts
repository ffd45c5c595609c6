// Lets a service refuse a request: the error that tenon wraps around a 401 is answered as that 401.
import { TenonError } from '../../errors/error.ts';
import { isObject } from '../../values/plain.ts';

/** Gives `error` what frameworks read from a client error among its causes. It stays the `TenonError` that it was. */
export function adoptStatus(error: unknown): void {
  let cause = error;
  while (cause instanceof TenonError) cause = cause.cause;
  if (cause === error || !isObject(cause)) return;
  const status = cause.status ?? cause.statusCode;
  if (typeof status !== 'number' || status < 400 || status > 499) return;
  // Hono goes by `getResponse`, and the others by the rest.
  const { headers, getResponse } = cause;
  Object.assign(
    error as TenonError,
    { status, statusCode: status },
    headers && { headers },
    typeof getResponse === 'function' && { getResponse: getResponse.bind(cause) },
  );
}
