import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { connect } from '../http/wire.ts';
import { BUN, DENO, launch } from './launch.ts';

describe.each([
  ['Bun', BUN],
  ['Deno', DENO],
  ['Deno with --unstable-no-legacy-abort', [...DENO, '--unstable-no-legacy-abort']],
])('fetchScopes on %s', (_name, runtime) => {
  const serve = () => launch(runtime, 'spec/edges/runtimes/fixtures/fetch.ts');

  it('keeps held work going after the response, and fires no signal for a client that stayed', async () => {
    const server = await serve();
    expect(await (await fetch(`${server.url}/later`)).text()).toBe('current: true');
    await server.printed('closed');
    expect(server.lines()).toEqual(['later, open: true', 'closed']);
  });

  it("hands a thrown error to the server's error handler, and rolls back", async () => {
    const server = await serve();
    expect(await (await fetch(`${server.url}/throw`)).text()).toBe('broken');
    await server.printed('rolled back');
  });

  it('holds the scope until a stream has ended', async () => {
    const server = await serve();
    expect(await (await fetch(`${server.url}/count`)).text()).toBe('1 true\n2 true\n3 true\n');
    await server.printed('closed');
    expect(server.lines()).toEqual(['closed']);
  });

  it('fires the signal when the client leaves, and disposes after the handler', async () => {
    const server = await serve();
    const client = await connect(server.url);
    client.send('GET /wait');
    await server.printed('waiting');
    client.leave();
    await server.printed('rolled back');
    expect(server.lines()).toEqual(['waiting', 'signal', 'left, open: true', 'rolled back']);
  });

  it('holds the scope for an event stream until the client leaves', async () => {
    const server = await serve();
    const client = await connect(server.url);
    client.send('GET /events');
    await client.received('3 true');
    client.leave();
    await server.printed('rolled back');
    expect(server.lines()).toEqual(['signal', 'rolled back']);
    expect(server.output.stderr.replace(/.*legacy behavior.*\n/, '')).toBe('');
  });

  it('disposes after HEAD on an endless stream', async () => {
    const server = await serve();
    expect((await fetch(`${server.url}/events`, { method: 'HEAD' })).status).toBe(200);
    await server.printed('closed');
  });

  it('disposes after a WebSocket upgrade', async () => {
    const server = await serve();
    const socket = new WebSocket(`${server.url}/socket`);
    await once(socket, 'open');
    await server.printed('closed');
    socket.terminate();
  });
});

describe('requestScopes on Bun', () => {
  const serve = () => launch(BUN, 'spec/edges/runtimes/fixtures/express.ts');

  it('keeps the scope after the body was parsed, and closes it as a success', async () => {
    const server = await serve();
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${server.url}/echo`, { method: 'POST', headers, body: '{"n":1}' });
    expect(await response.json()).toEqual({ n: 1, isOpen: true, isCurrent: true });
    await server.printed('closed');
  });

  it.each(['/wait', '/plain'])(
    'fires the signal when the client leaves %s, and disposes after the handler',
    async (path) => {
      const server = await serve();
      const client = await connect(server.url);
      client.send(`GET ${path}`);
      await server.printed('waiting');
      client.leave();
      await server.printed('rolled back');
      expect(server.lines()).toEqual(['waiting', 'left, open: true', 'rolled back']);
    },
  );
});
