// From Node 24 on, an async iterator is disposed by `return`, which queues behind a `next` that may never settle.
import { reportLate } from '../../errors/report.ts';

/** Waits for the `finally` of a generator that stands at a `yield`. A busy one ends by itself at its next `yield`. */
export function endIterator(iterator: Partial<AsyncIterator<unknown>>): unknown {
  let hasBegun = false;
  // A generator awaits the value that it is to return. It looks for `then` at once, unless it is busy.
  const ended = iterator.return?.({
    // biome-ignore lint/suspicious/noThenProperty: it gives nothing, so this object is no thenable
    get then() {
      hasBegun = true;
      return undefined;
    },
  });
  if (hasBegun) return ended;
  return void Promise.resolve(ended).catch((error) => reportLate(undefined, error, undefined));
}
