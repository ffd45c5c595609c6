// While a response waits for the commit, the code that has ended it must find it ended: `res.json(x); next()` would
// otherwise be answered a second time, with a 404.
import type { ServerResponse } from 'node:http';
import { ignore } from '../../values/deferred.ts';

function refuseHeaders(): never {
  const error = new Error('Cannot set headers after they are sent to the client');
  throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' });
}

const HEAD_SENT = { headersSent: true, setHeader: refuseHeaders, removeHeader: refuseHeaders };
const ENDED = { ...HEAD_SENT, writableEnded: true };

/** Makes `res` seem to have sent its head, or to have `ended`, until the function that it returns is called. */
export function seemSent(res: ServerResponse, ended: boolean): () => void {
  if (res.setHeader === refuseHeaders) return ignore;
  const { statusCode } = res;
  const covered = Object.entries(ended ? ENDED : HEAD_SENT).map(([name, value]) => {
    const own = Object.getOwnPropertyDescriptor(res, name);
    Object.defineProperty(res, name, { value, configurable: true, writable: true });
    return [name, own] as const;
  });
  return () => {
    for (const [name, own] of covered.reverse()) {
      if (own) Object.defineProperty(res, name, own);
      else Reflect.deleteProperty(res, name);
    }
    res.statusCode = statusCode;
  };
}
