import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, vi } from 'vitest';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const folderOf = (name: string) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

// The binaries themselves, so that a signal reaches the runtime and not a wrapper script.
export const BUN = [join(folderOf('bun'), 'bin/bun.exe'), '--no-install'];
export const DENO = [
  join(folderOf('deno'), process.platform === 'win32' ? 'deno.exe' : 'deno'),
  'run',
  '--no-lock',
  '--cached-only',
  '--allow-net=127.0.0.1',
];

/** Runs a server until the test ends, or until `onEnd` calls back. It must print its address. */
export async function launch(
  [command = '', ...args]: readonly string[],
  file: string,
  { argv = [], onEnd = onTestFinished } = {},
) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
  const child = spawn(command, [...args, file, ...argv], { cwd: ROOT, env });
  const exit = once(child, 'close');
  onEnd(async () => {
    child.kill('SIGKILL');
    await exit;
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }

  const printed = (line: string) =>
    vi.waitFor(() => expect(output.stdout, output.stderr).toContain(line), { timeout: 30_000, interval: 10 });
  await printed('http://127.0.0.1:');
  return {
    url: /http:\/\/127\.0\.0\.1:\d+/.exec(output.stdout)?.[0] as string,
    output,
    printed,
    /** What it has printed after its address. */
    lines: () => output.stdout.trim().split('\n').slice(1),
    async interrupt() {
      child.kill('SIGINT');
      return (await exit)[0];
    },
  };
}
