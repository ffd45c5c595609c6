import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it.each(['express', 'fastify', 'koa', 'hono'])(
  '%s survives a short soak, and stops by itself',
  async (adapter) => {
    const cwd = fileURLToPath(new URL('../../..', import.meta.url));
    const args = ['--expose-gc', '--import', 'tsx', 'spec/tools/soak/run.ts', '5000', '--adapter', adapter];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, timeout: 100_000 });
    expect(stdout).toContain('{ answered: 4000, thrown: 500, abandoned: 500 }');
    expect(stdout).toContain('10000 resources were closed once each');
  },
);
