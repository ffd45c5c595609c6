import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

const MAIN = 'examples/express-orders/main.ts';

function launch(args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', ...args], {
    cwd: fileURLToPath(new URL('../../..', import.meta.url)),
    env: { ...process.env, PORT: undefined, DATA_DIR: undefined, DELAY_MS: undefined, ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return {
    child,
    ended: once(child, 'close').then(([status]) => ({ status, output })),
    printed: (words: string) =>
      vi.waitFor(() => expect(output).toContain(words), { timeout: 100_000 }).then(() => output),
  };
}

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

function unusedFolder(): string {
  const parent = mkdtempSync(join(tmpdir(), 'tenon-'));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  return join(parent, 'data');
}

describe('npm start', () => {
  it('stores an order, answers a failed commit with an error and no row or mail, and exits with 0', async () => {
    const DATA_DIR = unusedFolder();
    const { status, output } = await launch([MAIN], { DATA_DIR }).ended;
    expect(output.split('\n').filter((line) => /^( {2}(\[|Response|Stored)|Database)/.test(line))).toEqual([
      '  [ada] wrote order 1',
      '  [ada] committed',
      '  Response: 201 {"id":1,"item":"chisel","quantity":2}',
      '  Stored:   order 1 (chisel)',
      '  [bob] wrote order 2',
      '  [bob] rolled back: duplicate key value violates unique constraint "coupon_used_once"',
      '  Response: 409 {"error":"That coupon has been used."}',
      '  Stored:   order 1 (chisel)',
      '  [bob] wrote order 3',
      '  [bob] rolled back: Not enough in stock: mallet.',
      '  Response: 409 {"error":"Not enough in stock: mallet."}',
      '  Stored:   order 1 (chisel)',
      '  [ada] wrote order 4',
      '  [ada] committed',
      '  Response: 201 {"id":4,"item":"saw","quantity":1}',
      '  Stored:   order 1 (chisel), order 4 (saw)',
      'Database closed.',
    ]);
    expect(output.match(/^Mail from .*/gm)).toEqual([
      'Mail from North Tools to ada: order 1, 2 × chisel',
      'Mail from South Tools to ada: order 4, 1 × saw',
    ]);
    expect(status).toBe(0);
    // An open database leaves this trace, which the tests below rely on.
    expect(existsSync(DATA_DIR)).toBe(true);
  });

  it.each(['SIGINT', 'SIGTERM'] as const)(
    'with --serve stays up on PORT, and on %s finishes its requests',
    async (signal) => {
      const PORT = await freePort();
      const { child, printed, ended } = launch([MAIN, '--serve'], { PORT });
      await printed(`Listening on http://127.0.0.1:${PORT}\n`);

      const headers = { 'x-user': 'user-a', 'content-type': 'application/json', expect: '100-continue' };
      const order = request(`http://127.0.0.1:${PORT}/orders`, { method: 'POST', headers, agent: false });
      await once(order, 'continue');
      child.kill(signal);
      await printed(`Stopping after ${signal}.`);
      const [response] = await once(order.end('{"item":"chisel","quantity":1}'), 'response');

      expect(await json(response)).toEqual({ id: 1, item: 'chisel', quantity: 1 });
      expect(await ended).toEqual({
        status: 0,
        output: expect.stringMatching(
          /committed\nMail from .*\nMailer of .* closed.\nDatabase closed.\nStopped in .*\n$/,
        ),
      });
    },
  );

  it('stops under clients that keep their connections, and mails a receipt for every order', async () => {
    const { child, printed, ended } = launch([MAIN, '--serve'], { PORT: '0' });
    const [url] = (await printed('Listening on')).match(/http:\S+/);
    const headers = { 'x-user': 'user-a', 'content-type': 'application/json' };
    let placed = 0;
    async function client() {
      for (;;) {
        const response = await fetch(`${url}/orders`, {
          method: 'POST',
          headers,
          body: '{"item":"chisel","quantity":1}',
        });
        if ((await response.json()).id) placed++;
      }
    }
    const clients = Promise.allSettled([client(), client(), client()]);
    await printed('Mail from');
    child.kill('SIGTERM');
    const [{ status, output }] = await Promise.all([ended, clients]);
    expect([status, output.match(/^Mail from/gm).length]).toEqual([0, placed]);
  });

  it('fails its health check after a signal, and still takes orders during DELAY_MS', async () => {
    const { child, printed } = launch([MAIN, '--serve'], { PORT: '0', DELAY_MS: '600000' });
    const [url] = (await printed('Started in')).match(/http:\S+/);
    child.kill('SIGTERM');
    await printed('Stopping after SIGTERM.');

    const health = await fetch(`${url}/health`);
    expect([health.status, await health.json()]).toEqual([503, { database: true, ready: false }]);
    const headers = { 'x-user': 'user-a', 'content-type': 'application/json' };
    const body = '{"item":"chisel","quantity":1}';
    expect((await fetch(`${url}/orders`, { method: 'POST', headers, body })).status).toBe(201);
  });

  it('refuses a wrong PORT before it opens the database', async () => {
    const DATA_DIR = unusedFolder();
    const { status, output } = await launch([MAIN, '--serve'], { PORT: 'eighty', DATA_DIR }).ended;
    expect(output).toMatch(/"config" does not fit its schema:\s+.*port/);
    expect([status, existsSync(DATA_DIR)]).toEqual([1, false]);
  });
});

describe('tenon check on the order service', () => {
  it('passes, and opens no database', async () => {
    const DATA_DIR = unusedFolder();
    const { ended } = launch(['dist/tenon.js', 'check', 'examples/express-orders/container.ts'], {
      DATA_DIR,
    });
    expect(await ended).toEqual({
      status: 0,
      output: 'No problems in 22 definitions.\nChecked 22 of 22 services fully.\n',
    });
    expect(existsSync(DATA_DIR)).toBe(false);
  });
});
