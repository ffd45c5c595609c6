// What goes wrong in a process ends with a clear message and a true exit code, and closes everything else once.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve } from './closing/stage.ts';
import { launch, linesOfStop, openClients, RUNTIMES } from './service.ts';

const saying = (words) => expect.stringMatching(words);

describe.skipIf(process.platform === 'win32').each(RUNTIMES)('on %s', (name, runtime) => {
  const start = (settings, flags = []) => launch([...runtime, ...flags, 'service.js'], settings);

  it('a port in use fails the start', async () => {
    const { server, close } = await serve(createServer());
    onTestFinished(close);
    const { port } = server.address();
    expect(await start({ port }).ended).toEqual({
      status: 1,
      stderr: saying(`The start failed.*Building "server" failed(?=.*in use).*${port}`),
      lines: ['closed db, failed: true'],
    });
  });

  it('a bad option is refused before anything is built', async () => {
    expect(await start({ delayMs: '5' }).ended).toEqual({
      status: 1,
      stderr: saying('run needs "delayMs" to be a number'),
      lines: [],
    });
  });

  it('a start that outlasts startTimeoutMs is named and rolled back', async () => {
    expect(await start({ trouble: 'hanging start', startTimeoutMs: 200 }).ended).toEqual({
      status: 1,
      stderr: saying(/more than 200 ms.*Still being built: "(cache|server)"/s),
      lines: ['closed db, failed: true'],
    });
  });

  it.each([
    ['a signal', ({ signal }) => signal('SIGTERM')],
    ['stop()', ({ act }) => act('stop')],
  ])('%s during the start rolls it back, and is no failure', async (_way, stop) => {
    const { serving, ended } = start({ trouble: 'slow start' });
    await stop(await serving());
    expect(await ended).toEqual({ status: 0, stderr: '', lines: ['closed db, failed: true'] });
  });

  it('a signal after stop() changes nothing', async () => {
    const service = start({});
    const { hearStop, finish } = await openClients(service);
    await (await service.serving()).act('stop');
    await hearStop();
    service.child.kill('SIGTERM');
    await finish();
    expect(await service.ended).toEqual({ status: 0, stderr: '', lines: linesOfStop(false) });
  });

  it('a repeat of the signal that comes as it has just stopped does not kill it', async () => {
    const { serving, ended } = start({ trouble: 'echo' });
    (await serving()).signal('SIGINT');
    expect(await ended).toEqual({ status: 0, stderr: '', lines: ['closed db, failed: false'] });
  });

  it('a second signal passes over the server, which it names', async () => {
    const service = start({});
    const { hearStop } = await openClients(service);
    service.child.kill('SIGTERM');
    await hearStop();
    service.child.kill('SIGINT');
    expect(await service.ended).toEqual({
      status: 1,
      stderr: saying(/A second signal, SIGINT.*the disposer of "server" is still running/s),
      lines: ['rolled back /events', 'closed db, failed: false'],
    });
  });

  it('a handler takes the call of its worker during the stop, and refuses a later one', async () => {
    const { serving, ended } = start({ trouble: 'late call' });
    (await serving()).signal('SIGTERM');
    expect(await ended).toEqual({
      status: 1,
      stderr: saying('The handler "job" takes no more calls: the application is stopping'),
      lines: ['committed job', 'closed db, failed: false'],
    });
  });

  it('a task that ignores its signal is named and passed over', async () => {
    const { serving, ended } = start({ trouble: 'deaf task', timeoutMs: 200 });
    (await serving()).signal('SIGTERM');
    expect(await ended).toEqual({
      status: 1,
      stderr: saying(/more than 200 ms.*the task "relay" is still running/s),
      lines: ['closed db, failed: false'],
    });
  });

  const late = { isListenerLate: true };
  it.each([
    ['throw', { listener: 'uncaughtException' }],
    ['throw', { listener: 'uncaughtException', ...late }],
    ['reject', { listener: 'unhandledRejection' }],
    // Bun ends the process for a rejection even if it has this listener.
    ...(name === 'Bun' ? [] : [['reject', { listener: 'uncaughtException' }]]),
    ...(name === 'Deno'
      ? [
          ['throw', { listener: 'web error' }],
          ['throw', { listener: 'web error', ...late }],
          ['reject', { listener: 'web unhandledrejection', ...late }],
        ]
      : []),
  ])("after a %s, the program's own listener keeps it running: %j", async (action, settings) => {
    const { serving, printed, ended } = start(settings);
    const { act, get } = await serving();
    await act(action);
    await printed('heard');
    expect(await get('/state')).toBe('state: ready, open: true');
    await act('stop');
    expect(await ended).toEqual({ status: 0, stderr: '', lines: ['heard', 'closed db, failed: false'] });
  });

  it("the program's own listener for rejections does not hide an exception", async () => {
    const { serving, ended } = start({ listener: 'unhandledRejection' });
    await (await serving()).act('throw');
    expect(await ended).toEqual({ status: 1, stderr: saying('boom'), lines: ['closed db, failed: true'] });
  });

  // Deno has no such flag.
  it.skipIf(name === 'Deno')('--unhandled-rejections=warn keeps it running', async () => {
    const { serving, printed, ended } = start({}, ['--unhandled-rejections=warn']);
    const { act, get } = await serving();
    await act('reject');
    await printed('boom');
    expect(await get('/state')).toBe('state: ready, open: true');
    await act('stop');
    expect(await ended).toMatchObject({ status: 0, lines: ['closed db, failed: false'] });
  });

  it.skipIf(name === 'Deno')('--unhandled-rejections=strict stops it, and it says why once', async () => {
    const { serving, ended } = start({}, ['--unhandled-rejections=strict']);
    await (await serving()).act('reject');
    const { stderr, ...end } = await ended;
    expect(end).toEqual({ status: 1, lines: ['closed db, failed: true'] });
    expect(stderr.match(/was not (handled|caught)\. Error/g)).toHaveLength(1);
  });

  it.each([undefined, 'stream', 'pino', 'a child of pino with several streams'])(
    'a long message reaches a slow pipe whole, with the log %s',
    async (logger) => {
      const { serving, child, ended } = start({ logger });
      const { act } = await serving();
      const pipes = [child.stdout.pause(), child.stderr.pause()];
      act('stop-at-length');
      await sleep(200);
      for (const pipe of pipes) pipe.resume();
      const { status, stderr, lines } = await ended;
      // pino shares its pipe with the console, whose line may land in the middle of the message.
      const all = [stderr, ...lines].join('').replace('closed db, failed: true', '');
      expect([status, all.includes(`Error: ${'long '.repeat(200_000)}boom`)]).toEqual([1, true]);
    },
  );

  it('pino hears of the start, the failure and the stop', async () => {
    const { serving, ended } = start({ logger: 'pino' });
    await (await serving()).act('fail-task');
    const { status, stderr, lines } = await ended;
    expect([status, stderr]).toEqual([1, '']);
    expect(lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line))).toMatchObject([
      { level: 30, msg: saying(/^Started in \d+ ms\. Slowest chain: .*"server"/) },
      { level: 50, msg: saying(/^The task "relay" failed\. Error: boom\n +at /) },
      { level: 30, msg: 'Stopping after a failure.' },
    ]);
  });
});
