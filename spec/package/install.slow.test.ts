import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useConsumer, writeFirstExample } from './consumer.ts';
import { ROOT, run, succeed, writeFiles } from './run.ts';

const project = useConsumer('spec/package/fixtures');
const installed = join(project, 'node_modules/tenon-di');

// Node 20.0 and Jest cannot `require` an ES module, so no test here may lean on that.
const withoutRequireOfModules = ['--no-experimental-require-module'].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);
const node = (...args: string[]) => run(project, [process.execPath, ...withoutRequireOfModules, ...args]);

describe.each(['import', 'require'] as const)('the packed package, by %s', (by) => {
  it("runs the README's first example", async () => {
    expect(await node(writeFirstExample(project, by))).toMatchObject({ status: 0 });
  });

  it('works through every entry', async () => {
    expect(await node('tour.mjs', by)).toMatchObject({ status: 0, output: 'toured\n' });
  });
});

describe('the packed package', () => {
  it('installs the tenon command', async () => {
    const tenon = (file: string) => run(project, [join(project, 'node_modules/.bin/tenon'), 'check', file]);
    writeFiles(project, {
      'broken.cjs': `const { asAlias, createContainer } = require('tenon-di');
        module.exports = createContainer({ store: asAlias('#database') });`,
    });
    expect(await tenon('services.mjs')).toMatchObject({ status: 0 });
    expect(await tenon('broken.cjs')).toMatchObject({
      status: 1,
      output: expect.stringContaining('"database"'),
    });
  });

  it('holds the build and the manual, and no source or test', () => {
    expect(readdirSync(installed)).toEqual(expect.arrayContaining(['LICENSE', 'README.md', 'dist', 'docs']));
    const files = readdirSync(installed, { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /^(spec|examples)|(^|\/)\.|(?<!\.d)\.ts$/.test(file))).toEqual([]);
  });

  it('keeps the licence of camelcase beside the copy of it', () => {
    const licence = readFileSync(join(ROOT, 'node_modules/camelcase/license'), 'utf8');
    const copies = readdirSync(join(installed, 'dist'))
      .filter((file) => file.endsWith('.cjs'))
      .map((file) => readFileSync(join(installed, 'dist', file), 'utf8'))
      .filter((text) => text.includes('function camelCase('));
    expect(copies.length).toBeGreaterThan(0);
    for (const text of copies) expect(text).toContain(licence);
  });

  it('adds nothing to the global object when it is loaded', async () => {
    const script = `const before = Reflect.ownKeys(globalThis);
      for (const entry of ['', '/mini', '/express', '/fetch', '/context', '/node']) require('tenon-di' + entry);
      console.log(Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)));`;
    expect(await succeed(project, [process.execPath, '-e', script])).toBe('[]\n');
  });
});
