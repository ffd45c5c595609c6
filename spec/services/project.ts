// A project with the built package, this folder's packages, the manual's recipes and the programs in `fixtures`.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { filesOf, launchIn } from '../docs/programs.ts';
import { furnish } from '../docs/workshop.ts';
import { lend, ROOT, remove, scratchFolder, writeFiles } from '../edges/package/run.ts';

const HERE = join(ROOT, 'spec/services');

/** Keeps the project for the tests of one file, and gives a function that runs one of its programs. */
export function useProject() {
  const home = scratchFolder();
  beforeAll(() => {
    furnish(home);
    const { devDependencies } = JSON.parse(readFileSync(join(HERE, 'package.json'), 'utf8'));
    for (const name of Object.keys(devDependencies)) {
      rmSync(join(home, 'node_modules', name), { force: true });
      lend(home, name, `spec/services/node_modules/${name}`);
    }
    cpSync(join(HERE, 'fixtures'), home, { recursive: true });
    for (const page of ['transactions', 'process-recipes']) {
      writeFiles(join(home, page), filesOf(`docs/${page}.md`));
    }
  });
  afterAll(() => remove(home));

  return (program: string, variables = {}) =>
    launchIn(home, [process.execPath, '--import', 'tsx', program], {
      HOST: '127.0.0.1',
      PORT: '0',
      PROBE_PORT: '0',
      ...variables,
    });
}
