// Lets a service refuse a request: the error that tenon wraps around a 401 is answered as that 401.
// But a 401 that another server gave to our own call is no answer for our client.
import { problem, TenonError } from '../../errors/error.ts';
import { because, quote } from '../../errors/words.ts';
import { type Fields, isObject, type Key } from '../../values/plain.ts';

/** The error to hand to the framework. With `unwrap` it is the one that a factory or a commit step threw. */
export function forFramework(error: unknown, unwrap: boolean): unknown {
  let cause = error;
  while (cause instanceof TenonError && 'cause' in cause) cause = cause.cause;
  if (cause === error || !isObject(cause)) return error;
  const status = statusOf(cause);
  if (isFromAnotherServer(cause)) {
    conceal(error as TenonError, cause);
    // Bare, it would give our client the other server's status or cookies.
    return unwrap && status === undefined && !cause.headers ? cause : error;
  }
  if (unwrap) return cause;
  if (status !== undefined && status >= 400 && status <= 499) imitate(error as TenonError, cause, status);
  return error;
}

/** Some applications keep a word, such as "fail", in `status`. */
const statusOf = ({ status, statusCode }: Fields): number | undefined =>
  [status, statusCode].find((each) => typeof each === 'number');

/** The errors of HTTP clients carry the exchange, or parts of a response. */
export function isFromAnotherServer(error: unknown): boolean {
  if (!isObject(error)) return false;
  // `http-errors` and Koa say whether to `expose` the message. The exceptions of Hono and Nest make their own response.
  if (typeof error.expose === 'boolean' || typeof error.getResponse === 'function') return false;
  const { request, response, headers } = error;
  if (isObject(request) || isObject(response)) return true;
  if (!isObject(headers)) return false;
  return (
    typeof headers.get === 'function' || 'date' in headers || PARTS_OF_A_REPLY.some((name) => name in error)
  );
}

/** As in the errors of Stripe, OpenAI, Anthropic, Elasticsearch and undici. */
const PARTS_OF_A_REPLY = ['requestId', 'requestID', 'request_id', 'raw', 'body', 'meta'];

/** A provider's errors otherwise reach the framework bare. */
export const wrapForInput = (name: Key, cause: unknown): TenonError =>
  new TenonError(problem('BUILD', [name], `Providing ${quote(name)} failed${because(cause)}`), { cause });

/** Fastify sends the message of any error, even in production. Logs still find the reason in `stack` and `cause`. */
function conceal(error: TenonError, cause: Fields): void {
  if (cause.message) error.message = error.message.replace(because(cause), ' in a call to another server.');
}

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
