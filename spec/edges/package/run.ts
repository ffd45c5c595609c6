import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

export interface Result {
  /** The exit code, or the signal that ended the process. */
  readonly status: number | string;
  readonly stdout: string;
  /** Standard output, then standard error. */
  readonly output: string;
}

export interface RunOptions {
  readonly env?: Record<string, string>;
  readonly timeout?: number;
}

/** Runs a program as a user would, without the settings that `npm test` and Vitest pass down. */
export function run(
  cwd: string,
  [program = '', ...args]: string[],
  options: RunOptions = {},
): Promise<Result> {
  const inherited = Object.entries(process.env).filter(([name]) => !PASSED_DOWN.test(name));
  const env = { ...Object.fromEntries(inherited), NO_COLOR: '1', ...options.env };
  return new Promise((done) => {
    const settings = { cwd, env, timeout: options.timeout ?? 100_000, killSignal: 'SIGKILL' as const };
    const child = execFile(program, args, settings, (error, stdout, stderr) =>
      done({ status: error ? (error.code ?? String(error.signal)) : 0, stdout, output: stdout + stderr }),
    );
    child.stdin?.end();
  });
}

const PASSED_DOWN =
  /^(npm_(package|lifecycle)_|npm_config_(local_prefix|loglevel)$|VITEST|NODE_(ENV|PATH|V8_COVERAGE)$|FORCE_COLOR$)/;

/** What a program prints; it must exit with 0. */
export async function succeed(cwd: string, command: string[], options?: RunOptions): Promise<string> {
  const { status, stdout, output } = await run(cwd, command, options);
  if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}:\n${output}`);
  return stdout;
}

/** A new folder outside the checkout, where nothing of the checkout resolves by accident. */
export const scratchFolder = (): string => realpathSync(mkdtempSync(join(tmpdir(), 'tenon-')));

export const remove = (folder: string): void => rmSync(folder, { recursive: true, force: true });

export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Makes `source`, a path in the checkout, resolve as the package `name` in `project`. */
export function lend(project: string, name: string, source = `node_modules/${name}`): void {
  const link = join(project, 'node_modules', name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(join(ROOT, source), link, 'junction');
}
