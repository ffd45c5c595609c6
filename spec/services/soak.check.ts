import { expect, it } from 'vitest';
import { ROOT, succeed } from '../edges/package/run.ts';

it('agrees with PostgreSQL through a short soak, on four adapters', async () => {
  const soak = ['--expose-gc', '--import', 'tsx', 'spec/tools/soak/run.ts', '2000', '--transactions'];
  const output = await succeed(ROOT, [process.execPath, ...soak]);
  expect(output).toContain('1520 users have both rows');
  expect(output).toContain('The pool ends idle');
});
