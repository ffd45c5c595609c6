// Runs `fixtures/service.js` as a child process, and plays its clients.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { BUN, DENO } from '../runtimes/launch.ts';
import { closed, dial } from './closing/stage.ts';

export const RUNTIMES = [
  ['Node', [process.execPath]],
  ['Bun', BUN],
  ['Deno', [...DENO, '--allow-env', '--allow-read', '--allow-sys', '--allow-run']],
];

const QUIET = {
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
  npm_config_update_notifier: 'false',
};

/** The child leads a process group of its own, as a command in a terminal does. */
export function launch([command, ...args], settings = {}) {
  const child = spawn(command, args, {
    cwd: fileURLToPath(new URL('fixtures', import.meta.url)),
    env: { ...process.env, ...QUIET, SERVICE: JSON.stringify(settings) },
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  let isOver = false;
  const ended = once(child, 'close').then(([code, signal]) => {
    isOver = true;
    const lines = output.stdout.split('\n').filter((line) => line && !/^(process|ordering)/.test(line));
    return { status: code ?? signal, stderr: output.stderr, lines };
  });
  const signalGroup = (name) => process.kill(-child.pid, name);
  onTestFinished(({ task }) => {
    if (task.result?.state === 'fail')
      console.error(output.stdout.slice(0, 2000), output.stderr.slice(0, 2000));
    if (!isOver) signalGroup('SIGKILL');
  });

  const printed = (words) =>
    vi.waitFor(
      () => (output.stdout + output.stderr).match(words) ?? expect.fail(`It has not said ${words}.`),
      {
        timeout: 60_000,
        interval: 5,
      },
    );
  async function serving() {
    const [, pid, url] = await printed(/process (\d+) serves (\S+)\n/);
    const get = async (path) => (await fetch(url + path)).text();
    // The answer may be lost to the stop that the request causes.
    const act = (name) => get(`/do/${name}`).catch(() => {});
    return { url, get, act, signal: (name) => process.kill(Number(pid), name) };
  }
  return { child, ended, printed, signalGroup, serving };
}

/**
 * Opens a silent socket, a kept-alive connection, an event stream, a WebSocket and an unfinished order.
 * `hearStop` waits for the server to close the first three, and `finish` then completes the other two.
 */
export async function openClients({ serving, printed }) {
  const { url } = await serving();
  // Bun is not handed a socket that is new and silent, so only the exit shows that it held nothing up.
  const silent = await dial(url);
  onTestFinished(() => void silent.socket.destroy());
  const [idle, events, order] = await Promise.all([dial(url), dial(url), dial(url)]);
  const webSocket = new WebSocket(url);
  const webSocketClosed = closed(webSocket);
  idle.get('/state');
  events.get('/events');
  order.socket.write('POST /order HTTP/1.1\r\nhost: here\r\ncontent-length: 1\r\n\r\n');
  await Promise.all([
    idle.received('ready'),
    events.received('tick'),
    once(webSocket, 'open'),
    printed('ordering'),
  ]);

  async function hearStop() {
    await idle.ended;
    expect(await events.ended).toMatch(/tick\n\n\r\n0\r\n\r\n$/);
    await printed('rolled back /events');
  }
  async function finish() {
    await hearStop();
    order.socket.write('x');
    expect(await order.ended).toMatch(/^HTTP\/1.1 200.*connection: close.*ordered$/is);
    webSocket.close(1000);
    expect(await webSocketClosed).toBe(1000);
  }
  return { hearStop, finish, order, webSocketClosed };
}

/** What the service prints if it stops with those clients, and they finish. */
export const linesOfStop = (failed) => [
  'rolled back /events',
  'committed /order',
  `closed db, failed: ${failed}`,
];
