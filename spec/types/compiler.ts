import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMPILERS = ['typescript', 'typescript-7'] as const;

export interface Diagnostic {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/** Runs a real `tsc` on a project and returns what it reports. */
export async function compile(compiler: string, config: string): Promise<Diagnostic[]> {
  const args = [resolve(ROOT, 'node_modules', compiler, 'bin/tsc'), '-p', config, '--pretty', 'false'];
  const output = await new Promise<string>((done, fail) => {
    execFile(process.execPath, args, { cwd: ROOT, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error && !stdout ? fail(error) : done(stdout),
    );
  });
  // An indented line continues the diagnostic above it.
  return output
    .split(/\r?\n(?! )/)
    .filter(Boolean)
    .map(parse);
}

function parse(text: string): Diagnostic {
  const [, file = '', line, message = text] = /^(.+?)\((\d+),\d+\): error (.*)$/s.exec(text) ?? [];
  return { file: resolve(ROOT, file), line: Number(line), message };
}

/** A new folder that holds `files`, and is removed when the test ends. */
export function project(files: Readonly<Record<string, string | object>>): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-types-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}
