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

/** The minified browser bundle of a module that holds `contents`, dependencies included. */
export async function bundled(contents) {
  const { outputFiles, warnings } = await build({
    stdin: {
      contents,
      resolveDir: fileURLToPath(new URL('../../..', import.meta.url)),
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
  const [{ contents: bytes, text }] = outputFiles;
  return { bytes, text, warnings };
}

/** The bytes that `names` from the module `from` add to a bundle. */
export async function weigh(names, from) {
  const { bytes } = await bundled(`export { ${names.join(', ')} } from '${from}';`);
  return { minified: bytes.length, gzipped: gzipSync(bytes, { level: 9 }).length };
}
