// What needs a process of its own: Vitest as a user runs it, the compilers, and a small heap.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMPILERS, compile } from '../../types/compiler.ts';
import { lend, ROOT, run, succeed } from '../package/run.ts';
import { folder } from './support.ts';

function project(files) {
  const root = folder(files);
  lend(root, 'tenon-di', '.');
  return root;
}

it('names the Vitest setting that loads TypeScript modules, and it works', async () => {
  const config = (deps) => `export default { test: { server: { deps: ${JSON.stringify(deps)} } } };`;
  const root = project({
    // A linked package is inlined by itself, where an installed one is external.
    'installed.config.mjs': config({ external: [join(ROOT, 'dist')] }).replace(
      /"(\/.*dist)"/,
      'new RegExp("$1")',
    ),
    'inline.config.mjs': config({ inline: ['tenon-di'] }),
    'app/mode.ts': 'enum Mode { Live }\nexport default Mode;',
    'load.test.mjs': `import { loadModules } from 'tenon-di/node';
      it('loads', async () => expect(await loadModules('app/*.ts')).toHaveProperty('mode'));`,
  });
  const vitest = (name) =>
    run(root, [
      process.execPath,
      join(ROOT, 'node_modules/vitest/vitest.mjs'),
      'run',
      '--globals',
      '-c',
      name,
    ]);
  expect((await vitest('installed.config.mjs')).output).toContain("test.server.deps.inline to ['tenon-di']");
  expect(await vitest('inline.config.mjs')).toMatchObject({ status: 0 });
});

it.each(COMPILERS)('lets the as option pass an export on, or narrow it, under %s', async (compiler) => {
  const root = project({
    'tsconfig.json': {
      compilerOptions: { strict: true, noEmit: true, module: 'nodenext', types: [], lib: ['esnext', 'dom'] },
    },
    'main.mts': `import { asClass, asData, asFunction, asValue, fromModules } from 'tenon-di';
      fromModules({}, { as: (make) => asFunction(make, { init: 'init' }) });
      fromModules({}, { as: (Class) => asClass(Class, { lifetime: 'scoped', dispose: 'close' }) });
      fromModules({}, { as: (it) => (typeof it === 'object' && it && 'data' in it ? asData(it.data) : undefined) });
      fromModules({}, { as: (it: unknown) => asValue(it) });
      fromModules({}, { as: asClass });`,
  });
  expect(await compile(compiler, join(root, 'tsconfig.json'))).toEqual([]);
});

it.each([
  ['[1],', 2_490_000, 'LIMIT'],
  ['[1,2,3,4],', 999_000, '999001'],
  ['{"a":[]},', 499_000, '499001'],
  ['1,', 4_980_000, '4980001'],
])('loads or refuses a config of %s repeated, in a 512 MB heap', async (item, count, outcome) => {
  const root = project({
    'big.json': `{"properties":{"list":[${item.repeat(count)}0]}}`,
    'main.mjs': `import { createContainer, resolve } from 'tenon-di';
      import { loadConfig } from 'tenon-di/node';
      const length = (definitions) => resolve(createContainer(definitions), 'properties.list').length;
      console.log(String(await loadConfig('big.json').then(length, (error) => error.code)));`,
  });
  expect(await succeed(root, [process.execPath, '--max-old-space-size=512', 'main.mjs'])).toBe(
    `${outcome}\n`,
  );
});
