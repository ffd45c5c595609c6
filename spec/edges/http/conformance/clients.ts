// The ways in which the suite reaches an app.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect as connectHttp2, constants } from 'node:http2';
import { connect as connectTcp } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { connect, eventually } from '../wire.ts';
import { Exchange } from './exchange.ts';

export interface Connection {
  send(path: string): void;
  received(part: string): Promise<unknown>;
  leave(): void;
}

export interface Client {
  get(path: string): Promise<{ status: number; body: string }>;
  begin(path: string, method: string): Exchange;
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
  begin(path, method) {
    const exchange = new Exchange(method);
    // A connection of its own, since a host may drop one some time after it has broken a stream.
    const agent = new Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    request(url + path, { method, agent }, (response) => {
      exchange.onHead(response.statusCode, response.headers);
      response.on('data', exchange.onData).on('end', exchange.onEnd).on('error', exchange.onError);
    })
      .on('error', exchange.onError)
      .end();
    return exchange;
  },
  async connect() {
    const client = await connect(url);
    return { ...client, send: (path) => client.send(`GET ${path}`), leave: () => client.socket[leaveBy]() };
  },
});

/** As nginx speaks to a server behind it: a body with no length ends when the connection closes. */
export const overHttp10 = (url: string, close: () => unknown): Client => ({
  ...overHttp1(url, close),
  begin(path, method) {
    const exchange = new Exchange(method);
    let start = '';
    const onData = (chunk: string) => {
      if (exchange.status) return exchange.onData(chunk);
      start += chunk;
      const end = start.indexOf('\r\n\r\n');
      if (end < 0) return;
      const [line, ...fields] = start.slice(0, end).toLowerCase().split('\r\n');
      exchange.onHead(Number(line.split(' ')[1]), Object.fromEntries(fields.map((each) => each.split(': '))));
      exchange.onData(start.slice(end + 4));
    };
    const socket = connectTcp(Number(new URL(url).port), '127.0.0.1').setEncoding('latin1');
    // Node takes a reset that comes right behind data for a clean end. Only a write then shows the difference.
    const onEnd = () => socket.write('', (error) => (error ? exchange.onError() : exchange.onEnd()));
    socket.allowHalfOpen = true;
    socket.on('data', onData).on('end', onEnd).on('error', exchange.onError);
    socket.write(`${method} ${path} HTTP/1.0\r\nhost: 127.0.0.1\r\n\r\n`);
    exchange.ended.then(() => socket.end());
    return exchange;
  },
});

/** A shim gives a whole response, or rejects. */
export const through = (call): Client => ({
  get: (path) => call(path, 'GET').then(({ statusCode, body }) => ({ status: statusCode, body })),
  begin(path, method) {
    const exchange = new Exchange(method);
    call(path, method).then(({ statusCode, headers, cookies, body }) => {
      exchange.onHead(statusCode, { ...(cookies?.length > 0 && { 'set-cookie': cookies }), ...headers });
      exchange.onData(body);
      exchange.onEnd();
    }, exchange.onError);
    return exchange;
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
    begin(path, method) {
      const exchange = new Exchange(method);
      const stream = session
        .request({ ':path': path, ':method': method })
        .on('response', (headers) => exchange.onHead(headers[':status'], headers))
        .on('data', exchange.onData)
        .on('error', exchange.onError)
        .on('close', () => (stream.rstCode ? exchange.onError() : exchange.onEnd()));
      return exchange;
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
