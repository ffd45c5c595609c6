import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const fromRoot = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export default defineConfig({
  root: fromRoot(''),
  resolve: {
    alias: [
      { find: /^tenon-di$/, replacement: fromRoot('lib/index.ts') },
      { find: /^tenon-di\/node$/, replacement: fromRoot('lib/load/node.ts') },
      { find: /^tenon-di\/(express|fetch|context)$/, replacement: fromRoot('lib/http/$1.ts') },
    ],
  },
  test: {
    include: ['spec/**/*.test.{ts,js}', 'examples/**/*.test.ts'],
    testTimeout: 60_000,
  },
});
