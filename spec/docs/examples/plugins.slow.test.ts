import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';

const run = (env) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'examples/plugins/main.ts'], {
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });

describe('the plugins example', () => {
  it('prints CSV by default', () => {
    expect(run({})).toMatchObject({ status: 0, stdout: 'chisel,3\nmallet,1\n' });
  });

  it('takes its format and its sink from the settings', () => {
    const { stdout, stderr } = run({ FORMAT: 'json', SINK: 'stderr' });
    expect([stdout, JSON.parse(stderr)[1]]).toEqual(['', { product: 'mallet', sold: 1 }]);
  });

  it('lists every wrong setting before anything is built', () => {
    const { status, stdout, stderr } = run({ FORMAT: 'xml', SINK: 'printer' });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/"config" does not fit its schema:\n {2}format must be .*\n {2}sink must be /);
  });
});
