import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { BUN, DENO } from '../runtimes/launch.ts';

describe.skipIf(process.platform === 'win32').each([
  ['Node', [process.execPath, '--import', 'tsx']],
  ['Bun', BUN],
  ['Deno', [...DENO, '--allow-env=TINYGLOBBY_DEBUG']],
])('on %s', (_name, [command, ...flags]) => {
  function launch(fixture, ...args) {
    const child = spawn(command, [...flags, `spec/edges/application/fixtures/${fixture}.ts`, ...args], {
      cwd: fileURLToPath(new URL('../../..', import.meta.url)),
      env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    let stdout = '';
    child.stdout.on('data', (chunk) => (stdout += chunk));
    const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[status], stderr]) => ({
      status,
      stderr,
      lines: stdout.trim().split('\n'),
    }));
    const printed = (words) =>
      vi.waitFor(() => stdout.match(words)?.[0] ?? expect.fail(stdout), { timeout: 30_000, interval: 5 });
    async function signal(name, cue = 'ready for a signal') {
      await printed(cue);
      child.kill(name);
    }
    return { ended, printed, signal };
  }

  it('run lets every accepted request and job finish before the database closes, and exits with 0', async () => {
    const { ended, printed, signal } = launch('busy');
    const url = await printed(/http:\S+/);
    let answered = 0;
    async function client() {
      const send = async () => text((await once(get(url, { agent: false }), 'response'))[0]);
      while ((await send().catch(() => 'refused')) === 'done') answered++;
    }
    const clients = Promise.all(Array.from({ length: 16 }, client));
    await signal('SIGTERM', /finished request \d{3}/);
    const [{ status, stderr, lines }] = await Promise.all([ended, clients]);

    const all = (verb) => lines.filter((line) => line.startsWith(verb)).map((line) => line.slice(9));
    expect([status, stderr, lines.at(-1)]).toEqual([0, '', 'closed db']);
    expect(all('finished').sort()).toEqual(all('accepted').sort());
    expect(all('accepted request')).toHaveLength(answered);
    expect(all('accepted job').length).toBeGreaterThanOrEqual(4);
  });

  it.each(['SIGINT', 'SIGTERM'])(
    'run waits for %s with nothing else to do, and leaves no listener',
    async (name) => {
      const { ended, signal } = launch('troubled', 'none');
      await signal(name);
      expect(await ended).toEqual({
        status: 0,
        stderr: '',
        lines: [
          'ready for a signal',
          'closing queue, failed: false',
          'closing db, failed: false',
          'listeners: 0',
        ],
      });
    },
  );

  it('run rolls back a start that a signal interrupts, and exits with 0', async () => {
    const { ended, signal } = launch('troubled', 'slow start');
    await signal('SIGTERM');
    expect(await ended).toEqual({
      status: 0,
      stderr: '',
      lines: [
        'ready for a signal',
        'closing queue, failed: true',
        'closing db, failed: true',
        'listeners: 0',
      ],
    });
  });

  it.each([
    ['hanging disposer', /more than 200 ms.*the disposer of "queue" is still running/s],
    ['hanging start', /more than 200 ms.*still waiting for "queue" to be built/s],
  ])('run names a %s at the deadline, and exits with 1', async (trouble, why) => {
    const { ended, signal } = launch('troubled', trouble, '200');
    await signal('SIGTERM');
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(why) });
  });

  it('run gives up at a second signal, and names what was still running', async () => {
    const { ended, signal } = launch('troubled', 'hanging disposer');
    await signal('SIGTERM');
    await signal('SIGINT', 'closing queue');
    const why = /A second signal, SIGINT.*the disposer of "queue" is still running/s;
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(why) });
  });

  it('run says why a start failed, once it has been rolled back, and exits with 1', async () => {
    expect(await launch('troubled', 'failing start').ended).toEqual({
      status: 1,
      stderr: expect.stringContaining('Building "queue" failed: The broker is down.'),
      lines: ['closing db, failed: true'],
    });
  });

  it('run says at once why a start failed, and names at the deadline a build that hangs beside it', async () => {
    expect(await launch('troubled', 'failing and hanging start', '200').ended).toEqual({
      status: 1,
      stderr: expect.stringMatching(/The broker is down.*more than 200 ms.*waiting for "cache"/s),
      lines: ['closing db, failed: true'],
    });
  });

  it('run goes on past a failing disposer, says why, and exits with 1', async () => {
    const { ended, signal } = launch('troubled', 'failing disposer');
    await signal('SIGTERM');
    const { status, stderr, lines } = await ended;
    expect([status, lines.at(-1)]).toEqual([1, 'closing db, failed: false']);
    expect(stderr).toMatch(/Disposing "queue" failed.*The broker is gone/s);
  });

  it("a pool's timers keep no process alive", async () => {
    expect(await launch('idle-pool').ended).toEqual({ status: 0, stderr: '', lines: ['used', 'used'] });
  });
});
