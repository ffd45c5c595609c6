import { afterAll, beforeAll, expect, it } from 'vitest';
import { pack } from '../edges/package/consumer.ts';
import { remove, run, scratchFolder } from '../edges/package/run.ts';
import { tool } from './tools.ts';

const folder = scratchFolder();
let tarball: string;
beforeAll(async () => {
  tarball = await pack(folder);
});
afterAll(() => remove(folder));

it('is clean by publint', async () => {
  const result = await run(folder, [...tool('publint'), 'run', tarball, '--strict', '--level', 'warning']);
  expect(result).toMatchObject({ status: 0, output: expect.stringContaining('All good!') });
});

it('has the right types under every module resolution', async () => {
  const result = await run(folder, [...tool('attw'), tarball, '--no-definitely-typed']);
  expect(result).toMatchObject({ status: 0, output: expect.stringContaining('No problems found') });
});
