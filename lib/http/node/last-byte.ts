// For a body with a `content-length` that began before anyone counted it. Any write may complete it.
import type { ServerResponse } from 'node:http';

/** Keeps the last byte that was written from the client, until there is another or `res.end` is called. */
export function keepLastByte(res: ServerResponse): void {
  const { write, end } = res;
  let kept: Uint8Array = new Uint8Array();
  let isEnding = false;
  const writeAllButLast = (...args: unknown[]): boolean => {
    const [chunk, encoding] = args;
    const bytes =
      typeof chunk === 'string'
        ? Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined)
        : chunk;
    if (isEnding || !(bytes instanceof Uint8Array)) return Reflect.apply(write, res, args);
    const all = Buffer.concat([kept, bytes]);
    kept = all.subarray(-1);
    return Reflect.apply(write, res, [all.subarray(0, -1), args.find((each) => typeof each === 'function')]);
  };
  const endWithLast = (...args: unknown[]): ServerResponse => {
    if (!isEnding && kept.length > 0) Reflect.apply(write, res, [kept]);
    isEnding = true;
    return Reflect.apply(end, res, args);
  };
  res.write = writeAllButLast;
  res.end = endWithLast;
}
