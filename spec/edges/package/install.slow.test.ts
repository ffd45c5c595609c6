import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { brokenLinks, PAGES, readPage } from '../../docs/markdown.ts';
import { ENTRIES } from '../../tools/build/entries.js';
import { useConsumer, writeFirstExample } from './consumer.ts';
import { ROOT, run, succeed, writeFiles } from './run.ts';

const project = useConsumer('spec/edges/package/fixtures');
const installed = join(project, 'node_modules/tenon-di');
const SPECIFIERS = JSON.stringify(ENTRIES.map(({ specifier }) => specifier));

// Node 20.0 and Jest cannot `require` an ES module, so no test here may lean on that.
const withoutRequireOfModules = ['--no-experimental-require-module'].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);
const node = (...args: string[]) => run(project, [process.execPath, ...withoutRequireOfModules, ...args]);

describe.each(['import', 'require'] as const)('the packed package, by %s', (by) => {
  it("runs the README's first example", async () => {
    expect(await node(writeFirstExample(project, by))).toMatchObject({ status: 0 });
  });

  it('gives stack traces that point into its source', async () => {
    const script = `const { asFunction, createContainer, resolve } = ${by === 'import' ? 'await ' : ''}${by}('tenon-di');
      console.log(resolve(createContainer({ stack: asFunction(() => new Error().stack) }), 'stack'));`;
    const file = by === 'import' ? 'stack.mjs' : 'stack.cjs';
    writeFiles(project, { [file]: script });
    const { output } = await node('--enable-source-maps', '--stack-trace-limit=50', file);
    const frames = [...output.matchAll(/node_modules\/tenon-di\/(.+):(\d+):(\d+)/g)];
    expect(frames.length).toBeGreaterThan(1);
    for (const [, source = '', line, column] of frames) {
      expect(source).toMatch(/^lib\/.*\.ts$/);
      const text = readFileSync(join(installed, source), 'utf8').split('\n')[Number(line) - 1];
      expect(text?.slice(Number(column) - 1), `a call at ${source}:${line}:${column}`).toMatch(
        /^[\w#]*(<.*>)?\(/,
      );
    }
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

  it('holds the build, its source, the manual and the examples, and nothing else', () => {
    const expected = ['LICENSE', 'README.md', 'dist', 'docs', 'examples', 'lib', 'package.json'];
    expect(readdirSync(installed).sort()).toEqual(expected);
    const files = readdirSync(installed, { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /(^|\/)\./.test(file))).toEqual([]);
  });

  it.each(PAGES)('holds all that %s links to', (page) => {
    expect(brokenLinks(page, readPage(page, installed), installed)).toEqual([]);
  });

  it('holds every source that a source map names', () => {
    const dist = join(installed, 'dist');
    const sources = readdirSync(dist)
      .filter((file) => file.endsWith('.map'))
      .flatMap((file) => JSON.parse(readFileSync(join(dist, file), 'utf8')).sources as string[]);
    expect(sources).toContain('../lib/errors/error.ts');
    // Where camelcase is installed is up to the package manager.
    expect(
      sources.filter((source) => !source.includes('/camelcase/') && !existsSync(join(dist, source))),
    ).toEqual([]);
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

  it('exports plain values to `require`, since a getter would slow every call', async () => {
    const script = `for (const entry of ${SPECIFIERS}) require(entry);
      const ours = Object.values(require.cache).filter(({ id }) => id.includes('tenon-di'));
      const exported = ours.flatMap((module) => Object.values(Object.getOwnPropertyDescriptors(module.exports)));
      console.log(exported.length > 50, exported.some(({ get }) => get));`;
    expect(await succeed(project, [process.execPath, '-e', script])).toBe('true false\n');
  });

  it('adds nothing to the global object when it is loaded', async () => {
    const script = `const before = Reflect.ownKeys(globalThis);
      for (const entry of ${SPECIFIERS}) require(entry);
      console.log(Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)));`;
    expect(await succeed(project, [process.execPath, '-e', script])).toBe('[]\n');
  });
});
