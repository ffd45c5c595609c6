// Servers of each kind and their clients, with no test runner, so that Bun and Deno can run them too.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import { listen } from 'tenon-di/node';
import { TLS } from './certificate.ts';

export const HTTP1 = {
  HTTP: (handler) => http.createServer(handler),
  HTTPS: (handler) => https.createServer(TLS, handler),
  'HTTP/1 on an HTTP/2 server': (handler) => http2.createSecureServer({ ...TLS, allowHTTP1: true }, handler),
};

export const HTTP2 = {
  'HTTP/2': (handler) => http2.createServer(handler),
  'secure HTTP/2': (handler) => http2.createSecureServer(TLS, handler),
  'HTTP/2 with allowHTTP1': (handler) => http2.createSecureServer({ ...TLS, allowHTTP1: true }, handler),
};

export const EVENTS = { 'Content-Type': 'text/event-stream; charset=utf-8' };
/** More than the buffers of a socket hold. */
export const LARGE = 12 * 2 ** 20;

const ignore = () => {};
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const closed = (emitter) => new Promise((resolve) => emitter.once('close', resolve));

/** Enough turns for bytes to cross the loopback, and for a closing server to have done what it should not. */
export async function aWhile() {
  for (let turn = 0; turn < 5; turn++) await sleep(5);
}

export async function until(condition) {
  while (!condition()) await sleep(2);
}

/** Unless `options` say otherwise, the grace period outlasts the test, so it rescues none. */
export async function serve(server, options?) {
  // So does the time for which a connection is kept alive.
  server.keepAliveTimeout = 600_000;
  return { server, ...(await listen(server, { port: 0, host: '127.0.0.1', graceMs: 600_000, ...options })) };
}

/** A server whose requests the test answers: `next` gives each response in turn. */
export async function serveByHand(create, options?) {
  const responses = [];
  const served = await serve(
    create((_req, res) => void responses.push(res)),
    options,
  );
  return { ...served, next: () => until(() => responses.length > 0).then(() => responses.shift()) };
}

/** An HTTP/1 client on a bare socket. `ended` gives all that it has read, once the server has closed it. */
export async function dial(url, { isSecure = url.startsWith('https'), allowHalfOpen = false } = {}) {
  const address = { port: Number(new URL(url).port), host: '127.0.0.1', allowHalfOpen };
  const socket = isSecure ? tls.connect({ ...address, rejectUnauthorized: false }) : net.connect(address);
  await once(socket, isSecure ? 'secureConnect' : 'connect');
  const client = {
    socket,
    text: '',
    error: undefined,
    ended: closed(socket).then(() => client.text),
    get: (path = '/', headers = '') => socket.write(`GET ${path} HTTP/1.1\r\nhost: here\r\n${headers}\r\n`),
    received: (part) => until(() => client.text.includes(part)),
  };
  socket.on('data', (chunk) => (client.text += chunk.toString('latin1')));
  socket.on('error', (error) => (client.error = error));
  return client;
}

/** An HTTP/2 client. A request's `ended` gives its body, and whether the server ended it cleanly. */
export async function dial2(url) {
  const session = http2.connect(url, { rejectUnauthorized: false }).on('error', ignore);
  await once(session, 'remoteSettings');
  function get(path = '/') {
    const stream = session.request({ ':path': path }).on('error', ignore);
    let body = '';
    stream.on('data', (chunk) => (body += chunk.toString('latin1')));
    const ended = closed(stream).then(() => ({ body, isWhole: !stream.rstCode }));
    return { stream, ended, received: (part) => until(() => body.includes(part)) };
  }
  return { session, get, ended: closed(session) };
}
