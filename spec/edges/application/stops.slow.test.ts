// Every way to stop a process, with a connection of each kind open.
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { launch, linesOfStop, openClients, RUNTIMES } from './service.ts';

const onPosix = describe.skipIf(process.platform === 'win32');
const CLEAN = { status: 0, stderr: '', lines: linesOfStop(false) };

async function stopBy(stop, command, settings?) {
  const service = launch(command, settings);
  const { finish } = await openClients(service);
  await stop({ ...service, ...(await service.serving()) });
  await finish();
  return service.ended;
}

onPosix.each(RUNTIMES)('on %s', (_name, runtime) => {
  const command = [...runtime, 'service.js'];

  it.each([
    ['SIGTERM', ({ signal }) => signal('SIGTERM')],
    ['SIGINT', ({ signal }) => signal('SIGINT')],
    ['a signal of its choice', ({ signal }) => signal('SIGHUP'), { signals: ['SIGHUP'] }],
    ['stop()', ({ act }) => act('stop')],
    ['dispose(app)', ({ act }) => act('dispose')],
  ])('%s stops it cleanly', async (_way, stop, settings = {}) => {
    expect(await stopBy(stop, command, settings)).toEqual(CLEAN);
  });

  it.each([
    ['stop-with-error', 'The application was stopped with an error.'],
    ['fail-task', 'The task "relay" failed.'],
    ['throw', 'An exception was not caught.'],
    ['reject', 'A rejection was not handled.'],
  ])('%s disposes with a failure, says why once, and exits with 1', async (action, why) => {
    const { status, stderr, lines } = await stopBy(({ act }) => act(action), command);
    expect([status, lines]).toEqual([1, linesOfStop(true)]);
    expect(stderr.match(/.*Error: boom/g)).toEqual([`${why} Error: boom`]);
  });

  it('a signal that is not of its choice ends it at once', async () => {
    const { serving, ended } = launch(command, { signals: ['SIGHUP'] });
    (await serving()).signal('SIGTERM');
    expect(await ended).toMatchObject({ status: 'SIGTERM', lines: [] });
  });

  it('cuts a request and a WebSocket that outlast the grace period, and exits with 0', async () => {
    const service = launch(command, { graceMs: 50 });
    const { order, webSocketClosed } = await openClients(service);
    service.child.kill('SIGTERM');
    const { lines, ...end } = await service.ended;
    expect([end, await order.ended, await webSocketClosed]).toEqual([{ status: 0, stderr: '' }, '', 1006]);
    expect(lines.pop()).toBe('closed db, failed: false');
    expect(lines.sort()).toEqual(['rolled back /events', 'rolled back /order']);
  });

  it('serves on during delayMs, and says that it is stopping', async () => {
    async function stop({ signal, get, act }) {
      signal('SIGTERM');
      await expect.poll(() => get('/state'), { timeout: 60_000 }).toBe('state: stopping, open: true');
      await act('stop');
    }
    expect(await stopBy(stop, command, { delayMs: 600_000 })).toEqual(CLEAN);
  });

  it('stops by itself after delayMs', async () => {
    expect(await stopBy(({ signal }) => signal('SIGTERM'), command, { delayMs: 50 })).toEqual(CLEAN);
  });

  describe('in a cluster worker', () => {
    const command = [...runtime, 'primary.js'];
    const lines = [...CLEAN.lines, 'worker exits with 0'];

    it.each([
      ['SIGTERM', ({ signal }) => signal('SIGTERM')],
      ['a disconnect by the primary', ({ child }) => child.stdin.write('\n')],
      ['its own disconnect', ({ act }) => act('disconnect')],
    ])('%s stops it cleanly', async (_way, stop) => {
      expect(await stopBy(stop, command)).toEqual({ ...CLEAN, lines });
    });

    it('the death of the primary stops it cleanly', async () => {
      const end = await stopBy(({ child }) => child.kill('SIGKILL'), command);
      expect(end).toEqual({ status: 'SIGKILL', stderr: '', lines });
    });

    it('a failure reaches the primary as its exit code', async () => {
      const end = await stopBy(({ act }) => act('fail-task'), command);
      expect(end).toMatchObject({ status: 1, lines: [...linesOfStop(true), 'worker exits with 1'] });
    });
  });
});

onPosix.each([
  ['npm start', ['npm', 'start', '--silent', '--prefix', 'npm']],
  ['tsx', [process.execPath, createRequire(import.meta.url).resolve('tsx/cli'), 'service.js']],
])('under %s', (name, command) => {
  // tsx kills a child that takes more than 60 ms to confirm a signal, as one may on a busy machine.
  const retry = name === 'tsx' ? 4 : 0;

  it.each([
    ['SIGINT to the process group', ({ signalGroup }) => signalGroup('SIGINT')],
    ['SIGTERM to the process group', ({ signalGroup }) => signalGroup('SIGTERM')],
    ['SIGTERM to the launcher alone', ({ child }) => child.kill('SIGTERM')],
  ])('%s stops it cleanly', { retry }, async (_way, stop) => {
    expect(await stopBy(stop, command)).toEqual(CLEAN);
  });

  it('a failure is its exit code', async () => {
    const end = await stopBy(({ act }) => act('fail-task'), command);
    expect(end).toMatchObject({ status: 1, lines: linesOfStop(true) });
  });
});
