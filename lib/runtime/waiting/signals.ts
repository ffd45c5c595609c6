// Waiting that a signal can cut short.

/** Waits for `work`, but rejects if `signal` fires first. The work goes on either way. */
export function until<T>(
  work: Promise<T>,
  signal: AbortSignal | undefined,
  reasonOf = (): unknown => signal?.reason,
): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(reasonOf());
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
