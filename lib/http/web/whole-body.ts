// Tells a whole body from a stream. A `Response` shows both as a `ReadableStream`, so a copy is read for a moment.
import { ignore } from '../../values/deferred.ts';

/** A larger body counts as a stream. That is safe: its last byte then waits for the commit. */
const MOST_CHUNKS = 256;
const MOST_BYTES = 1 << 20;

/** Whether the body ends within one turn of the event loop. Rejects if it fails within that turn. */
export async function hasWholeBody(response: Response): Promise<boolean> {
  const reader = (response.clone().body as ReadableStream<Uint8Array>).getReader();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const nextTurn = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined));
  });
  try {
    for (let chunks = 0, bytes = 0; chunks < MOST_CHUNKS; chunks++) {
      const read = await Promise.race([reader.read(), nextTurn]);
      if (!read || read.done) return read !== undefined;
      // A large string is one chunk, so the end is looked for once more.
      if (bytes > MOST_BYTES) break;
      bytes += read.value?.byteLength ?? 0;
    }
    return false;
  } finally {
    clearTimeout(timer);
    reader.cancel().catch(ignore);
  }
}
