import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { manualModules } from './docs/modules.ts';
import { ENTRIES } from './tools/build/entries.js';

const fromRoot = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The tests of what a container does, which must hold whichever engine runs it. */
const behaviour = ['spec/behaviour/**/*.test.ts'];

/** Tests that wait for compilers, runtimes or browsers, or need a process of their own: `npm run test:slow`. */
const slow = '{spec,examples}/**/*.slow.test.{ts,js}';
const notTests = ['**/node_modules/**', '**/fixtures/**'];
const notQuick = [...notTests, slow];

export default defineConfig({
  root: fromRoot(''),
  plugins: [manualModules()],
  resolve: {
    alias: ENTRIES.map(({ specifier, source }) => ({
      find: new RegExp(`^${specifier}$`),
      replacement: fromRoot(source),
    })),
  },
  test: {
    // Many tests wait for a child process, so no core needs to be kept free.
    maxWorkers: '100%',
    // Starting a process and importing lib takes longer than most files' tests do.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    execArgv: ['--expose-gc'],
    // The explorer runs in a browser, and spec/ecosystem tests it there.
    coverage: {
      include: ['lib/**/*.ts'],
      exclude: ['lib/explorer/**'],
      reporter: ['text'],
      skipFull: true,
      thresholds: { lines: 98 },
    },
    projects: [
      {
        extends: true,
        test: {
          name: 'default',
          include: ['spec/**/*.test.{ts,js}', 'examples/**/*.test.ts'],
          exclude: notQuick,
        },
      },
      {
        extends: true,
        resolve: { alias: { './heat.ts': fromRoot('spec/support/hot-at-once.ts') } },
        test: {
          name: 'compiled',
          include: [...behaviour, 'spec/support/proofs/compiled.ts'],
          exclude: notQuick,
        },
      },
      {
        extends: true,
        resolve: { alias: { './heat.ts': fromRoot('spec/support/hot-at-once.ts') } },
        test: {
          name: 'no-eval',
          include: [...behaviour, 'spec/support/proofs/no-eval.ts'],
          exclude: notQuick,
          execArgv: ['--disallow-code-generation-from-strings'],
        },
      },
      { extends: true, test: { name: 'slow', include: [slow], exclude: notTests, isolate: true } },
    ],
  },
});
