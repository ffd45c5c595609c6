import { execFile } from 'node:child_process';
import { it } from 'vitest';
import { BUN, DENO } from '../runtimes/launch.ts';
import { CASES } from './closing/cases.ts';

it.concurrent.for([
  ['Bun', BUN],
  ['Deno', [...DENO, '--allow-env']],
])(
  'listen closes every kind of connection on %s as it does on Node',
  async ([, [command, ...flags]], { expect }) => {
    const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
    const output = await new Promise((resolve) =>
      execFile(
        command,
        [...flags, 'spec/edges/application/fixtures/closing.ts'],
        { env },
        (_error, stdout, stderr) => resolve(stdout + stderr),
      ),
    );
    expect(output).toBe(CASES.map(([name]) => `${name}: ok\n`).join(''));
  },
);
