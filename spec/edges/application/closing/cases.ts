// What `close` does to each kind of connection, on each kind of server.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { once } from 'node:events';
import http2 from 'node:http2';
import {
  aWhile,
  closed,
  dial,
  dial2,
  EVENTS,
  HTTP1,
  HTTP2,
  LARGE,
  serve,
  serveByHand,
  until,
} from './stage.ts';

const LAST_CHUNK = /\r\n0\r\n\r\n$/;
const UPGRADE = 'connection: upgrade\r\nupgrade: echo\r\n';

const onAny = {
  async 'refuses new connections once closed'(create) {
    const { url, close } = await serve(create());
    await close();
    await assert.rejects(dial(url), { code: 'ECONNREFUSED' });
  },

  async 'rejects if the port is in use, and can then listen on another'(create) {
    const first = await serve(create());
    const server = create();
    await assert.rejects(serve(server, { port: Number(new URL(first.url).port) }), {
      code: 'EADDRINUSE',
      message: new RegExp(`(?=.*in use).*${new URL(first.url).port}`),
    });
    assert.equal(server.listening, false);
    await Promise.all([first.close(), (await serve(server)).close()]);
  },

  async 'closes a socket that has sent nothing, and would never close by itself'(create) {
    const { url, close } = await serve(create());
    const clients = [
      await dial(url, { isSecure: false, allowHalfOpen: true }),
      await dial(url, { allowHalfOpen: true }),
    ];
    await aWhile();
    await close();
    for (const { socket } of clients) socket.end();
    await Promise.all(clients.map(({ ended }) => ended));
  },
};

const onHttp1 = {
  async 'closes an idle connection that is kept alive'(create) {
    const { url, close } = await serve(create((_req, res) => res.end('done')));
    const client = await dial(url);
    client.get();
    await client.received('done');
    await close();
    assert.match(await client.ended, /connection: keep-alive/i);
  },

  async 'lets a request finish, and says that the connection will close'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.get();
    const res = await next();
    const closing = close();
    await aWhile();
    res.end('done');
    assert.match(await client.ended, /connection: close.*done$/is);
    await closing;
  },

  async 'closes a connection after a response that had promised to keep it alive'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.get();
    const res = await next();
    res.write('begun');
    await client.received('begun');
    const closing = close();
    await aWhile();
    res.end('done');
    assert.match(await client.ended, /keep-alive.*done\r\n0\r\n\r\n$/is);
    await closing;
  },

  async 'answers a request whose head had only begun to arrive'(create) {
    const { url, close } = await serve(create((_req, res) => res.end('done')));
    const client = await dial(url);
    client.socket.write('GET / HT');
    await aWhile();
    const closing = close();
    await aWhile();
    client.socket.write('TP/1.1\r\nhost: here\r\n\r\n');
    assert.match(await client.ended, /connection: close.*done$/is);
    await closing;
  },

  async 'answers every pipelined request'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.socket.write('GET / HTTP/1.1\r\nhost: here\r\n\r\n'.repeat(2));
    const first = await next();
    await aWhile();
    const closing = close();
    first.end('first');
    (await next()).end('second');
    assert.match(await client.ended, /first.*connection: close.*second$/is);
    await closing;
  },

  async 'takes a connection for idle once the body that nobody read has arrived'(create) {
    const { url, close } = await serve(create((_req, res) => res.end('refused')));
    const client = await dial(url);
    client.socket.write('POST / HTTP/1.1\r\nhost: here\r\ncontent-length: 4\r\n\r\n');
    await client.received('refused');
    client.socket.write('late');
    await aWhile();
    await Promise.all([close(), client.ended]);
  },

  async 'waits for a request that came by the event checkContinue'(create) {
    const { url, close, server } = await serve(create());
    const client = await dial(url);
    client.socket.write('POST / HTTP/1.1\r\nhost: here\r\ncontent-length: 0\r\nexpect: 100-continue\r\n\r\n');
    const [, res] = await once(server, 'checkContinue');
    const closing = close();
    res.writeContinue();
    res.end('done');
    assert.match(await client.ended, /connection: close.*done$/is);
    await closing;
  },

  async 'sends all of a large response that was ended before the close'(create) {
    await sendLarge(create, ({ close }) => close());
  },

  async 'sends all of it, too, if someone else has closed the server first'(create) {
    await sendLarge(create, ({ close, server }) => {
      server.close();
      return close();
    });
  },

  async 'sends all of a large response that is ended during the close'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.socket.pause();
    client.get();
    const res = await next();
    const closing = close();
    await aWhile();
    res.end(Buffer.alloc(LARGE, 'x'));
    await aWhile();
    await assertLarge(client);
    await closing;
  },

  async 'cuts a response that outlasts the grace period'(create) {
    const { url, close, next } = await serveByHand(create, { graceMs: 20 });
    const client = await dial(url);
    client.get();
    (await next()).write('begun');
    await client.received('begun');
    await close();
    assert.doesNotMatch(await client.ended, LAST_CHUNK);
  },

  async 'ends an event stream cleanly, and ignores what its handler then writes'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.get();
    const res = await next();
    res.writeHead(200, EVENTS).write('data: 1\n\n');
    await client.received('data: 1');
    const closing = close();
    await until(() => res.writableEnded);
    const error = await new Promise((resolve) => res.write('data: 2\n\n', resolve));
    res.end('data: 3\n\n');
    await closing;
    assert.match(await client.ended, /data: 1\n\n\r\n0\r\n\r\n$/);
    assert.match(error.message, /the server is closing/);
  },

  async 'ends an event stream that opens during the close'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.get();
    const res = await next();
    const closing = close();
    await aWhile();
    res.writeHead(200, Object.entries(EVENTS).flat()).write('data: 1\n\n');
    await closing;
    assert.match(await client.ended, LAST_CHUNK);
  },

  async 'ends an event stream that has not sent its head, and ignores later headers'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial(url);
    client.get();
    const res = await next();
    res.setHeader('content-type', 'text/event-stream');
    await close();
    res.setHeader('cache-control', 'no-cache').writeHead(200).write('data: 1\n\n');
    assert.match(await client.ended, /^HTTP\/1.1 200.*event-stream.*\r\n\r\n$/s);
  },

  async 'lets an upgraded connection go on during the grace period'(create) {
    const { client, close } = await upgrade(create);
    const closing = close();
    await aWhile();
    client.socket.write('still here');
    await client.received('still here');
    client.socket.end();
    await closing;
  },

  async 'cuts an upgraded connection after the grace period'(create) {
    const { client, close } = await upgrade(create, { graceMs: 20 });
    await Promise.all([close(), client.ended]);
  },
};

async function sendLarge(create, close) {
  const served = await serveByHand(create);
  const client = await dial(served.url);
  client.socket.pause();
  client.get();
  (await served.next()).end(Buffer.alloc(LARGE, 'x'));
  await aWhile();
  const closing = close(served);
  await aWhile();
  await assertLarge(client);
  await closing;
}

async function assertLarge(client) {
  client.socket.resume();
  await client.received('\r\n\r\n');
  const whole = client.text.indexOf('\r\n\r\n') + 4 + LARGE;
  // Deno's TLS client does not always emit `close` once it has been paused.
  await until(() => client.text.length === whole || client.socket.destroyed);
  assert.equal(client.text.length, whole);
}

async function upgrade(create, options?) {
  const { url, close, server } = await serve(create(), options);
  server.on('upgrade', (_req, socket) => {
    socket.write(`HTTP/1.1 101 Switching Protocols\r\n${UPGRADE}\r\n`);
    socket.pipe(socket);
  });
  const client = await dial(url);
  client.get('/', UPGRADE);
  await client.received('101');
  return { client, close };
}

const onHttp2 = {
  async 'closes an idle session, used or not'(create) {
    const { url, close } = await serve(create((_req, res) => res.end('done')));
    const [used, unused] = [await dial2(url), await dial2(url)];
    await used.get().ended;
    await Promise.all([close(), used.ended, unused.ended]);
  },

  async 'tells the client to go away, and lets its request finish'(create) {
    const { url, close, next } = await serveByHand(create);
    const client = await dial2(url);
    const request = client.get();
    const res = await next();
    const [closing] = [close(), await once(client.session, 'goaway')];
    await aWhile();
    res.end('done');
    assert.deepEqual(await request.ended, { body: 'done', isWhole: true });
    await closing;
  },

  async 'sends all of a large response that was ended before the close'(create) {
    const { url, close, next } = await serveByHand(create);
    const request = (await dial2(url)).get();
    request.stream.pause();
    (await next()).end(Buffer.alloc(2 ** 20, 'x'));
    const closing = close();
    await aWhile();
    request.stream.resume();
    assert.equal((await request.ended).body.length, 2 ** 20);
    await closing;
  },

  async 'cuts a response that outlasts the grace period'(create) {
    const { url, close, next } = await serveByHand(create, { graceMs: 20 });
    const request = (await dial2(url)).get();
    const res = await next();
    res.write('begun');
    await request.received('begun');
    await Promise.all([closed(res), close()]);
    assert.deepEqual(await request.ended, { body: 'begun', isWhole: false });
  },

  async 'ends an event stream cleanly, and ignores what its handler then writes'(create) {
    const { url, close, next } = await serveByHand(create);
    const request = (await dial2(url)).get();
    const res = await next();
    res.writeHead(200, EVENTS).write('data: 1\n\n');
    await request.received('data: 1');
    const closing = close();
    await until(() => res.writableEnded);
    res.write('data: 2\n\n');
    await closing;
    assert.deepEqual(await request.ended, { body: 'data: 1\n\n', isWhole: true });
  },

  async 'with the event stream, ends an event stream and lets a request finish'(create) {
    const { url, close, server } = await serve(create());
    const client = await dial2(url);
    const events = client.get();
    const [eventStream] = await once(server, 'stream');
    eventStream.respond(EVENTS);
    eventStream.write('data: 1\n\n');
    const request = client.get();
    const [stream] = await once(server, 'stream');
    const closing = close();
    await until(() => eventStream.writableEnded);
    eventStream.write('data: 2\n\n');
    assert.deepEqual(await events.ended, { body: 'data: 1\n\n', isWhole: true });
    stream.respond();
    stream.end('done');
    assert.deepEqual(await request.ended, { body: 'done', isWhole: true });
    await closing;
  },

  async 'with the event stream, leaves CONNECT to the listener'(create) {
    const { url, close, server } = await serve(create());
    server.on('stream', (stream) => stream.respond({ ':status': 202 }, { endStream: true }));
    const { session } = await dial2(url);
    const tunnel = session.request({ ':method': 'CONNECT', ':authority': 'here' }).resume();
    const [headers] = await once(tunnel, 'response');
    tunnel.end();
    assert.equal(headers[http2.constants.HTTP2_HEADER_STATUS], 202);
    await close();
  },
};

const onHttp = {
  async 'resets a response over HTTP/1.0 that it cuts, which would otherwise seem whole'(create) {
    const { url, close, next } = await serveByHand(create, { graceMs: 0 });
    const client = await dial(url);
    client.socket.write('GET / HTTP/1.0\r\n\r\n');
    (await next()).write('begun');
    await client.received('begun');
    await Promise.all([close(), client.ended]);
    assert.equal(client.error?.code, 'ECONNRESET');
  },
};

const cross = (servers, cases) =>
  Object.entries(servers).flatMap(([kind, create]) =>
    Object.entries(cases).map(([name, run]) => [`${kind}: ${name}`, () => run(create)]),
  );

export const CASES = [
  ...cross(HTTP1, { ...onAny, ...onHttp1 }),
  ...cross({ HTTP: HTTP1.HTTP }, onHttp),
  ...cross(HTTP2, { ...onAny, ...onHttp2 }),
];
