// The ways in which the suite reaches an app.
import { once } from 'node:events';
import { connect as connectHttp2, constants } from 'node:http2';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { connect, eventually } from '../wire.ts';

export interface Connection {
  send(path: string): void;
  received(part: string): Promise<unknown>;
  leave(): void;
}

export interface Client {
  get(path: string): Promise<{ status: number; body: string }>;
  /** A shim has no connections. */
  connect?(): Promise<Connection>;
  close?(): unknown;
}

export const overHttp1 = (url: string, close: () => unknown, leaveBy = 'destroy'): Client => ({
  close,
  async get(path) {
    const response = await fetch(url + path, { headers: { 'accept-encoding': 'identity' } });
    return { status: response.status, body: await response.text() };
  },
  async connect() {
    const client = await connect(url);
    return { ...client, send: (path) => client.send(`GET ${path}`), leave: () => client.socket[leaveBy]() };
  },
});

/** A client that leaves cancels its stream, and the session stays. */
export function overHttp2(url: string, close: () => unknown): Client {
  const session = connectHttp2(url);
  return {
    close: () => session.destroy() ?? close(),
    async get(path) {
      const stream = session.request({ ':path': path });
      const [headers] = await once(stream, 'response');
      return { status: headers[':status'], body: await text(stream) };
    },
    async connect() {
      let [stream, body] = [undefined, ''];
      return {
        send(path) {
          stream = session.request({ ':path': path }).on('data', (chunk) => {
            body += chunk;
          });
        },
        received: (part) => eventually(() => expect(body).toContain(part)),
        leave: () => stream.close(constants.NGHTTP2_CANCEL),
      };
    },
  };
}
