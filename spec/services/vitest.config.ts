import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import quick from '../vitest.config.ts';

// The files end in `.check.ts`, which keeps them out of `npm test`: they need this folder's packages and the servers.
export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  plugins: quick.plugins,
  resolve: quick.resolve,
  test: {
    include: ['*.check.ts'],
    globalSetup: 'servers.ts',
    // Knex logs each connection that a test closes on purpose.
    silent: 'passed-only',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
