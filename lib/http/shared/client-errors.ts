// Lets a service refuse a request: the error that tenon wraps around a 401 is answered as that 401.
// But a 401 that another server gave to our own call is no answer for our client.
import { TenonError } from '../../errors/error.ts';
import { type Fields, isObject } from '../../values/plain.ts';

/** The error to hand to the framework. With `unwrap` it is the one that a factory or a commit step threw. */
export function forFramework(error: unknown, unwrap: boolean): unknown {
  let cause = error;
  while (cause instanceof TenonError && 'cause' in cause) cause = cause.cause;
  if (cause === error || !isObject(cause)) return error;
  const status = cause.status ?? cause.statusCode;
  // Bare, it would give our client the other server's status, cookies and message.
  if (typeof status === 'number' && isFromAnotherServer(cause)) return error;
  if (unwrap) return cause;
  if (typeof status === 'number' && status >= 400 && status <= 499)
    imitate(error as TenonError, cause, status);
  return error;
}

/** The errors of HTTP clients carry the exchange, or parts of a response. */
function isFromAnotherServer(error: Fields): boolean {
  // `http-errors` and Koa say whether to `expose` the message, and Hono's exceptions make their own response.
  if (typeof error.expose === 'boolean' || typeof error.getResponse === 'function') return false;
  const { request, response, headers } = error;
  // Nest's HttpException calls its body `response`, but has `getResponse` too.
  if (isObject(request) || isObject(response)) return true;
  if (!isObject(headers)) return false;
  return (
    typeof headers.get === 'function' || 'date' in headers || PARTS_OF_A_REPLY.some((name) => name in error)
  );
}

/** As in the errors of Stripe, OpenAI, Anthropic, Elasticsearch and undici. */
const PARTS_OF_A_REPLY = ['requestId', 'requestID', 'request_id', 'raw', 'body', 'meta'];

/** Gives `error` all that frameworks read from `cause`. It stays the `TenonError` that it was. */
function imitate(error: TenonError, cause: Fields, status: number): void {
  const { message, stack, expose, headers, getResponse } = cause;
  Object.assign(
    error,
    { status, statusCode: status },
    // Outside production, Express shows the stack in place of the message.
    typeof message === 'string' && { message, stack: stack ?? message },
    expose !== undefined && { expose },
    headers && { headers },
    typeof getResponse === 'function' && { getResponse: getResponse.bind(cause) },
  );
}
