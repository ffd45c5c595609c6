// Bundles lib with Rollup, as ES modules and as CommonJS. In each format, all entries share one core.
// Rollup keeps `const` and `class`, which V8 can fold, and exports without getters. esbuild and Rolldown do not.
import { chmodSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import esbuild from 'rollup-plugin-esbuild';
import { ENTRIES } from './entries.js';

const entries = Object.fromEntries(ENTRIES.map(({ name, source }) => [name, source]));

/**
 * Every file costs start-up time, so the main entry has only three. But a user's bundler drops a whole file more
 * surely than a part of one, so each can be used without the later ones. It holds what its modules import, if no
 * earlier one does.
 */
const CHUNKS = {
  definitions: ['lib/definitions/helpers.ts', 'lib/definitions/records/references.ts', 'lib/errors/error.ts'],
  core: ['lib/api/containers.ts', 'lib/api/scopes.ts', 'lib/api/services.ts'],
  extras: [entries.index],
};

/** Rollup's own lists give a module that two chunks need to whichever loads first. */
function chunkOf(id, { getModuleInfo }) {
  return Object.keys(CHUNKS).find((name) => {
    const reached = new Set(CHUNKS[name].map((file) => resolve(file)));
    for (const module of reached) for (const next of getModuleInfo(module).importedIds) reached.add(next);
    return reached.has(id);
  });
}

const isPackage = (id) => /^(?!lib\/|[a-z]:)[a-z@]/i.test(id);

const licenceOfCopy = ({ moduleIds }) =>
  moduleIds.some((id) => /node_modules.camelcase/.test(id))
    ? `/*! camelcase\n\n${readFileSync('node_modules/camelcase/license', 'utf8')}*/`
    : '';

async function write(dir, format, extension, options) {
  const build = await rollup({
    ...options,
    plugins: [nodeResolve(), esbuild({ target: 'es2022', charset: 'utf8' })],
    preserveSymlinks: true,
    // As package.json tells a user's bundler, which would warn of an import that is there for its effects.
    treeshake: { moduleSideEffects: false },
    // Such as a circle among chunks, or an import that does not resolve.
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  await build.write({
    dir,
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `shared-[name].${extension}`,
    manualChunks: chunkOf,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    generatedCode: 'es2015',
    esModule: true,
    externalLiveBindings: false,
    interop: (id) => (id === 'valibot' ? 'esModule' : 'default'),
    banner: licenceOfCopy,
    sourcemap: true,
    // The package holds lib.
    sourcemapExcludeSources: true,
  });
  await build.close();
}

/** `dir` must lie directly in the repository, as dist/ does, because source maps hold relative paths. */
export async function bundle(dir) {
  await write(dir, 'es', 'js', { input: { ...entries, tenon: 'lib/cli/main.ts' }, external: isPackage });
  // camelcase is published only as an ES module, so CommonJS gets a copy.
  await write(dir, 'cjs', 'cjs', { input: entries, external: (id) => isPackage(id) && id !== 'camelcase' });
  chmodSync(join(dir, 'tenon.js'), 0o755);
}
