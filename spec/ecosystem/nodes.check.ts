import { describe, expect, it } from 'vitest';
import { useConsumer, writeFirstExample } from '../edges/package/consumer.ts';
import { run } from '../edges/package/run.ts';
import { NODES } from './tools.ts';

const project = useConsumer('spec/edges/package/fixtures');

describe.each(NODES)('on $name', ({ node }) => {
  it.each(['import', 'require'] as const)("the README's first example runs by %s", async (by) => {
    expect(await run(project, [node, writeFirstExample(project, by)])).toMatchObject({ status: 0 });
  });

  it.each(['import', 'require'])('all five entries work by %s', async (by) => {
    expect(await run(project, [node, 'tour.mjs', by])).toMatchObject({ status: 0, stdout: 'toured\n' });
  });

  it('the tenon command draws a graph', async () => {
    const result = await run(project, [node, 'node_modules/.bin/tenon', 'graph', 'services.mjs']);
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('greeter') });
  });
});
