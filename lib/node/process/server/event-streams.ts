// An event stream never finishes by itself, so a server that is closing ends it. Its client then connects again.
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse, ServerHttp2Stream } from 'node:http2';
import { isCutShort, markCutShort } from '../../../http/shared/shutdown.ts';

type Response = ServerResponse | Http2ServerResponse | ServerHttp2Stream;

const EVENT_STREAM_HEADER = /^content-type:\s*text\/event-stream\s*(;|$)/im;
/** The methods that throw once the head has been sent. */
const HEAD_METHODS = ['writeHead', 'setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'flushHeaders'];

export function endIfEventStream(res: Response): void {
  if (isCutShort(res) || res.writableEnded || !EVENT_STREAM_HEADER.test(headOf(res))) return;
  markCutShort(res);
  res.end();
  ignoreWrites(res);
  if ('respond' in res) return;
  for (const method of HEAD_METHODS) Reflect.set(res, method, () => res);
  // This is how a handler, or Hono's server, tells at `close` that it must stop its work.
  Object.defineProperty(res, 'writableFinished', { value: false, configurable: true });
}

/** Lines of headers, with the content type among them. */
function headOf(res: Response): string {
  if ('respond' in res) {
    return Object.entries(res.sentHeaders ?? {})
      .map(([name, value]) => `${name}: ${value}`)
      .join('\n');
  }
  const type = res.getHeader('content-type');
  // Over HTTP/1, headers that were given only to `writeHead` are kept nowhere else.
  return type ? `content-type: ${type}` : String(Reflect.get(res, '_header'));
}

/** The handler does not know of the end yet, and a write after it would be an uncaught error. */
function ignoreWrites(res: Response): void {
  const callBack = (args: unknown[], error?: Error): void => {
    const callback = args.at(-1);
    if (typeof callback === 'function') queueMicrotask(() => callback(error));
  };
  Object.assign(res, {
    write(...args: unknown[]) {
      callBack(args, new Error('The event stream has ended, because the server is closing.'));
      return false;
    },
    end(...args: unknown[]) {
      callBack(args);
      return res;
    },
  });
}
