// The package's entries. They are listed once, as the `paths` of tsconfig.json.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

const { paths } = JSON.parse(
  readFileSync(new URL('../../../tsconfig.json', import.meta.url), 'utf8'),
).compilerOptions;

/** Such as `{ specifier: 'tenon-di/fetch', name: 'fetch', source: 'lib/http/fetch.ts' }`. */
export const ENTRIES = Object.entries(paths).map(([specifier, [source]]) => ({
  specifier,
  name: specifier.split('/')[1] ?? 'index',
  source: posix.normalize(source),
}));
