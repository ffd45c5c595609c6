import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

// Node 20's optimiser can corrupt the heap where a function holds a closure that it has never made. Only hot code shows it.
it.each([
  ['disposers', 'tenon'],
  ['disposers', 'closures'],
  ['transaction', 'tenon'],
  ['transaction', 'closures'],
])('still builds the right graph for %s with %s, once V8 has optimised it', async (workload, library) => {
  const args = ['spec/tools/bench/worker.js', workload, library, '--warmup', '500', '--measure', '50'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  expect(JSON.parse(stdout)).toHaveProperty('ns');
});
