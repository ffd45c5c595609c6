// Runs the files of the manual as a user's project would: beside the built package, in a process of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { fencesOf, readPage } from './markdown.ts';

export const eventually = <Result>(check: () => Result) =>
  vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** The text of each fence of `page` that names a file, by that name. */
export function filesOf(page: string): Record<string, string> {
  return Object.fromEntries(
    fencesOf(readPage(page)).flatMap(({ flags: [first = ''], text }) =>
      first.startsWith('file=') ? [[first.slice('file='.length), text]] : [],
    ),
  );
}

/** Runs a program until the test ends. It inherits no `NODE_ENV`: some libraries act differently under a test. */
export function launchIn(cwd: string, [command = '', ...args]: readonly string[], variables = {}) {
  const env = { PATH: process.env.PATH, NO_COLOR: '1', DO_NOT_TRACK: '1', ...variables };
  const child = spawn(command, args, { cwd, env });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });

  const all = () => output.stdout + output.stderr;
  return {
    child,
    output,
    ended,
    /** Waits for `pattern` in either stream, and gives the match, or its first group. */
    printed: (pattern: RegExp) =>
      eventually(() => {
        const match = pattern.exec(all()) ?? expect.fail(`It has not printed ${pattern}:\n${all()}`);
        return match[1] ?? match[0];
      }),
  };
}
