import { isObject, type Key } from '../values/plain.ts';
import { quote } from './words.ts';

/** A disposer that threw or rejected. */
export interface Failure {
  readonly key: Key;
  readonly error: unknown;
}

export const aggregate = (failures: readonly Failure[]): AggregateError =>
  new AggregateError(
    failures.map(({ error }) => error),
    `Disposing ${failures.map(({ key }) => quote(key)).join(', ')} failed.`,
  );

/** The error that started a clean-up stays the one that is thrown, and carries the clean-up's own. */
export function suppressing(error: unknown, suppressed: unknown): unknown {
  const carried =
    isObject(error) &&
    Reflect.defineProperty(error, 'suppressed', { value: suppressed, configurable: true, enumerable: true });
  return carried
    ? error
    : new AggregateError([error, suppressed], 'The work failed, and so did disposing its scope.');
}
