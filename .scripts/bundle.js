import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { restoreConstants } from './constants.js';
import { markPure } from './pure.js';

const common = { bundle: true, platform: 'node', target: 'es2022', charset: 'utf8', logLevel: 'warning' };

const rewrite = (file, change) => writeFileSync(file, change(readFileSync(file, 'utf8')));

/** Writes a file per entry and format. What entries share goes into chunks, so a format has one core. */
export async function bundle(entries, commands, outdir) {
  await build({
    ...common,
    entryPoints: { ...entries, ...commands },
    format: 'esm',
    splitting: true,
    packages: 'external',
    chunkNames: 'shared-[hash]',
    plugins: [wholeCore(entries.index, Object.values({ ...entries, ...commands })), droppable],
    outdir,
  });
  writeFileSync(join(outdir, EQUAL), "export { default } from 'fast-deep-equal';\n");
  const commandFiles = Object.keys(commands).map((name) => `${name}.js`);
  for (const file of commandFiles) chmodSync(join(outdir, file), 0o755);

  // esbuild splits only ES modules, so CommonJS is translated from them, file by file.
  const modules = readdirSync(outdir).filter((file) => !commandFiles.includes(file));
  await build({
    ...common,
    entryPoints: modules.map((file) => join(outdir, file)),
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    outdir,
    plugins: [requirable],
    footer: { js: PLAIN_EXPORTS },
  });

  for (const file of modules.map((name) => join(outdir, name))) {
    rewrite(file, (code) => restoreConstants(markPure(code.replace(BARE_IMPORT, '')), 'module'));
    rewrite(file.replace(/js$/, 'cjs'), (code) => restoreConstants(code, 'script'));
  }
}

/**
 * Makes every entry import all that the main one does. The core then lands in one chunk, and not in one for each
 * set of entries that use a part of it: every further file costs start-up time.
 */
const wholeCore = (main, sources) => ({
  name: 'whole-core',
  setup(plugin) {
    const others = sources.filter((source) => source !== main).map((source) => resolve(source));
    plugin.onResolve({ filter: /^whole-core$/ }, () => ({ path: resolve(main), sideEffects: true }));
    plugin.onResolve({ filter: /./ }, ({ path, kind }) =>
      kind === 'entry-point' ? { path: resolve(path), sideEffects: true } : undefined,
    );
    plugin.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      others.includes(path)
        ? { contents: `${readFileSync(path)}\nimport 'whole-core';`, loader: 'ts' }
        : undefined,
    );
  },
});

/** esbuild imports a chunk for its side effects too. There are none, and a user's bundler would warn of that. */
const BARE_IMPORT = /^import "\.\/shared-\w+\.js";\n/gm;

const EQUAL = 'equal.js';

/**
 * fast-deep-equal does not say that it has no side effects, so a bundler keeps it for as long as it keeps a file that
 * imports it. Behind a file of its own, it goes when `merge` does.
 */
const droppable = {
  name: 'droppable',
  setup(plugin) {
    plugin.onResolve({ filter: /^fast-deep-equal$/ }, () => ({ path: `./${EQUAL}`, external: true }));
  },
};

// esbuild exports through getters, which every call of `resolve` would pay for.
const PLAIN_EXPORTS = `module.exports = Object.defineProperty({ ...module.exports }, "__esModule", { value: true });`;

/** Leaves every import a `require`, but for camelcase: it is published only as an ES module, so it is copied in. */
const requirable = {
  name: 'requirable',
  setup(plugin) {
    plugin.onResolve({ filter: /./ }, ({ path, kind }) => {
      if (kind === 'entry-point') return { path: basename(path), namespace: 'esm' };
      if (path === 'camelcase') return { path, namespace: 'copied' };
      return { path: path.replace(/^(\.\/.*)\.js$/, '$1.cjs'), external: true };
    });
    plugin.onLoad({ filter: /./, namespace: 'esm' }, ({ path }) => ({
      contents: readFileSync(join(plugin.initialOptions.outdir, path)),
    }));
    plugin.onLoad({ filter: /./, namespace: 'copied' }, ({ path }) => {
      const read = (file) => readFileSync(join('node_modules', path, file), 'utf8');
      return { contents: `/*! ${path}\n\n${read('license')}*/\n${read('index.js')}` };
    });
  },
};
