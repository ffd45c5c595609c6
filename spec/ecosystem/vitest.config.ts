import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// The files end in `.check.ts`, which keeps them out of `npm test`: they need this folder's tools and Chromium.
export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  test: { include: ['*.check.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
