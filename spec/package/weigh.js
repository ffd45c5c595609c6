import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** What a small application imports. */
export const ESSENTIALS = [
  'createContainer',
  'asClass',
  'asFunction',
  'asValue',
  'createScope',
  'resolve',
  'dispose',
];

/** The bytes that `names` from the module `from` add to a browser bundle, dependencies included. */
export async function weigh(names, from) {
  const { outputFiles } = await build({
    stdin: {
      contents: `export { ${names.join(', ')} } from '${from}';`,
      resolveDir: fileURLToPath(new URL('../..', import.meta.url)),
    },
    // Without this, the `paths` of tsconfig.json would lead `tenon-di` to the source.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    write: false,
  });
  const { contents } = outputFiles[0];
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}
