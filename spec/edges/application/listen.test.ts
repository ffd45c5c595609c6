import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import express from 'express';
import { asFunction, createContainer, dispose, start } from 'tenon-di';
import { listen } from 'tenon-di/node';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../../support/errors.ts';
import { CASES } from './closing/cases.ts';
import { HTTP1, HTTP2, serve } from './closing/stage.ts';

const hello = () => createServer((_req, res) => res.end('hello'));
const hasIPv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');

describe('close', () => {
  it.each(CASES)('%s', (_name, run) => run());

  it('shares its result, and drains once', async () => {
    const error = new Error('It will not drain.');
    const drain = vi.fn(() => Promise.reject(error));
    const { close } = await serve(hello(), { scopes: { drain } });
    expect(close()).toBe(close());
    expect(await rejection(close())).toBe(error);
    expect(drain).toHaveBeenCalledOnce();
  });

  it('takes a server that someone else has closed', async () => {
    const { server, close } = await serve(hello());
    await new Promise((resolve) => server.close(resolve));
    await expect(close()).resolves.toBeUndefined();
  });

  it('is called by disposal, before what the server needs is closed', async () => {
    const server = hello();
    const seen = [];
    const app = createContainer({
      db: asFunction(() => ({}), { dispose: () => seen.push(server.listening) }),
      web: asFunction(({ db }) => db && listen(server, { port: 0, host: '127.0.0.1' })),
    });
    await start(app);
    seen.push(server.listening);
    await dispose(app);
    expect(seen).toEqual([true, false]);
  });
});

describe('listen', () => {
  it.for([
    [undefined, /^http:\/\/(localhost|127\.0\.0\.1):\d+$/],
    ['0.0.0.0', /^http:\/\/127\.0\.0\.1:\d+$/],
    ['localhost', /^http:\/\/localhost:\d+$/],
    ['::', /^http:\/\/localhost:\d+$/],
    ['::1', /^http:\/\/\[::1\]:\d+$/],
  ])('gives a url that a client can use for the host %s', async ([host, shape], { skip }) => {
    skip(!hasIPv6 && Boolean(host?.includes(':')), 'This machine has no IPv6.');
    const { url, close } = await listen(hello(), { port: 0, host });
    onTestFinished(close);
    expect(url).toMatch(shape);
    expect(await (await fetch(url)).text()).toBe('hello');
  });

  it('gives an https url for a secure server alone', async () => {
    const all = await Promise.all(Object.values({ ...HTTP1, ...HTTP2 }).map((create) => serve(create())));
    await Promise.all(all.map(({ close }) => close()));
    expect(all.map(({ url }) => new URL(url).protocol).join('')).toBe('http:https:https:http:https:https:');
  });

  it('leaves the server as it was, after a failure and after a close', async () => {
    const taken = await serve(hello());
    onTestFinished(taken.close);
    const onError = vi.fn();
    const server = hello().on('error', onError);
    const look = () => [server.emit, server.closeIdleConnections, server.listeners('error')];
    const before = look();
    await rejection(serve(server, { port: Number(new URL(taken.url).port) }));
    expect(look()).toEqual(before);
    await (await serve(server)).close();
    expect(look()).toEqual(before);
    expect(onError).not.toHaveBeenCalled();
  });

  it.each([
    [undefined, 'listen needs "options" to be an object'],
    [3000, 'listen needs "options" to be an object'],
    [{}, 'listen needs "port" to be a whole number from 0 to 65535'],
    [{ port: '3000' }, 'listen needs "port"'],
    [{ port: Number.NaN }, 'listen needs "port"'],
    [{ port: 65_536 }, 'listen needs "port"'],
    [{ port: -1 }, 'listen needs "port"'],
    [{ port: 0, host: '' }, 'listen needs "host"'],
    [{ port: 0, scopes: {} }, 'listen needs "scopes"'],
    [{ port: 0, graceMs: -1 }, 'listen needs "graceMs"'],
    [{ port: 0, grace: 1 }, 'Did you mean "graceMs"?'],
  ])('refuses the options %o', async (options, words) => {
    const server = hello();
    const error = await rejection(listen(server, options));
    expect(error).toMatchObject({ code: 'DEFINITION', message: expect.stringContaining(words) });
    expect(server.listening).toBe(false);
  });

  it.each([
    ['an Express application', express()],
    ['a TCP server', createTcpServer()],
    ['nothing', undefined],
  ])('refuses %s as its server', async (_name, server) => {
    const error = await rejection(listen(server, { port: 0, host: '127.0.0.1' }));
    expect(error.message).toContain('listen needs "server" to be an HTTP, HTTPS or HTTP/2 server');
  });

  it('refuses a server that listens already, and leaves it open', async () => {
    const { server, close } = await serve(hello());
    onTestFinished(close);
    expect((await rejection(serve(server))).message).toContain('not listening yet');
    expect(server.listening).toBe(true);
  });
});
