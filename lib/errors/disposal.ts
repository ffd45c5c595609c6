// The errors of a failed disposal.
import { isObject, type Key } from '../values/plain.ts';
import { quoteAll } from './words.ts';

/** A disposer that threw or rejected. */
export interface Failure {
  readonly key: Key;
  readonly error: unknown;
}

export const aggregate = (failures: readonly Failure[]): AggregateError =>
  new AggregateError(
    failures.map(({ error }) => error),
    `Disposing ${quoteAll(failures)} failed.`,
  );

/**
 * The work threw `error`, and then the clean-up failed too. Gives the error to throw: `error` with the clean-up's
 * failure as its `suppressed` property or, if `error` cannot take a property, an `AggregateError` of both.
 */
export function suppressing(error: unknown, suppressed: AggregateError): unknown {
  if (isObject(error)) {
    // `error` may have passed through an inner scope whose clean-up failed too.
    const earlier = Object.hasOwn(error, 'suppressed') ? error.suppressed : undefined;
    const value = earlier === undefined ? suppressed : combine(earlier, suppressed);
    if (Reflect.defineProperty(error, 'suppressed', { value, configurable: true, enumerable: true }))
      return error;
  }
  return new AggregateError([error, suppressed], 'The work failed, and so did disposing its scope.');
}

const combine = (earlier: unknown, later: AggregateError): AggregateError =>
  new AggregateError(
    [...(earlier instanceof AggregateError ? earlier.errors : [earlier]), ...later.errors],
    `${later.message} So did an earlier clean-up.`,
  );
