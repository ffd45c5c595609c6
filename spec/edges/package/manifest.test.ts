import { expect, it } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { ENTRIES } from '../../tools/build/entries.js';

it('exports each entry of tsconfig.json in both formats, and no other', () => {
  const entries = ENTRIES.map(({ specifier, name }) => [
    specifier.replace('tenon-di', '.'),
    {
      import: { types: `./dist/${name}.d.ts`, default: `./dist/${name}.js` },
      require: { types: `./dist/${name}.d.cts`, default: `./dist/${name}.cjs` },
    },
  ]);
  const exported = Object.entries(manifest.exports).filter(([path]) => !path.endsWith('.json'));
  expect(Object.fromEntries(exported)).toEqual(Object.fromEntries(entries));
});

it('gives the types of each entry to compilers that do not read `exports`', () => {
  const subpaths = ENTRIES.filter(({ name }) => name !== 'index').map(({ name }) => [
    name,
    [`./dist/${name}.d.cts`],
  ]);
  expect(manifest.typesVersions['*']).toMatchObject(Object.fromEntries(subpaths));
});
