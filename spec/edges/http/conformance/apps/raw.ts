// Sends a reply with Node's own methods.
import { Readable } from 'node:stream';
import type { Reply } from './script.ts';

export function sendRaw(res, { status, headers = {}, body, json, head }: Reply) {
  if (head === 'fixed' || head === 'flushed') res.writeHead(status, headers);
  else {
    res.statusCode = status;
    for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  }
  if (head === 'flushed') res.flushHeaders();
  if (json) res.setHeader('content-type', 'application/json');
  if (typeof body !== 'object') return void res.end(json ? JSON.stringify(json) : body);
  Readable.from(body)
    .on('error', (error) => res.destroy(error))
    // Plain code says that it has finished by ending the response, even if the client has left.
    .pipe(res.on('close', () => res.end()));
}
