import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { useConsumer, writeFirstExample } from '../edges/package/consumer.ts';
import { ROOT, run, succeed } from '../edges/package/run.ts';

/** Commits the work tree to a new repository, so that changes not yet committed here are tested too. */
async function publish(home: string): Promise<string> {
  const repository = join(home, 'repository');
  const listed = await succeed(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  }
  const git = [
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const step of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']]) {
    await succeed(repository, [...git, ...step]);
  }
  return `git+${pathToFileURL(repository)}`;
}

const project = useConsumer(undefined, publish);

it.each(['import', 'require'] as const)(
  "installed from a git URL, runs the README's first example by %s",
  async (by) => {
    expect(await run(project, [process.execPath, writeFirstExample(project, by)])).toMatchObject({
      status: 0,
    });
  },
);
