import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it.each(['express', 'fastify', 'koa', 'hono'])(
  '%s serves 1,000 tenants through a pool of 50',
  async (adapter) => {
    const cwd = fileURLToPath(new URL('../../..', import.meta.url));
    const args = [
      '--expose-gc',
      '--import',
      'tsx',
      'spec/tools/soak/run.ts',
      '4000',
      '--tenants',
      '--adapter',
      adapter,
    ];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, timeout: 100_000 });
    expect(stdout).toMatch(
      /1000 tenants went through a pool of 50: { opened: (\d+), closed: \1, evictedInUse: 40 }/,
    );
  },
);
