// Serves a listener on loopback until its client is closed.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { overHttp1, overHttp2 } from './clients.ts';

async function listen(server): Promise<string> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

export async function serveHttp1(listener, over = overHttp1) {
  const server = createServer(await listener);
  return over(await listen(server), () => server.close().closeAllConnections());
}

export async function serveHttp2(listener) {
  const server = createHttp2Server(await listener);
  return overHttp2(await listen(server), () => server.close());
}
