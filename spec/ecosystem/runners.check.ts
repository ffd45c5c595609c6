import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useConsumer } from '../edges/package/consumer.ts';
import { lend, run } from '../edges/package/run.ts';
import { tool } from './tools.ts';

const project = useConsumer('spec/ecosystem/fixtures/runners');

it('works in Jest with its default CommonJS set-up', async () => {
  const result = await run(project, [
    ...tool('jest'),
    'with-jest',
    '--cacheDirectory',
    join(project, '.cache'),
  ]);
  expect(result).toMatchObject({
    status: 0,
    output: expect.stringMatching(/Tests: +(\d+) passed, \1 total/),
  });
});

it('runs under Vitest', async () => {
  lend(project, 'vitest');
  const result = await run(project, [
    process.execPath,
    'node_modules/vitest/vitest.mjs',
    'run',
    'with-vitest',
  ]);
  expect(result).toMatchObject({ status: 0, output: expect.stringMatching(/Tests +(\d+) passed \(\1\)/) });
});
