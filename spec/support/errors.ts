import { TenonError } from 'tenon-di';
import { expect } from 'vitest';

/** The `TenonError` that `run` throws. */
export function thrown(run: () => unknown): TenonError {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(TenonError);
    return error as TenonError;
  }
  throw new Error('Nothing was thrown.');
}

/** What `promise` rejects with. */
export const rejection = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It did not reject.')),
    (error) => error,
  );
