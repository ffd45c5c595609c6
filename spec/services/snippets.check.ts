import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { layOutManual } from '../docs/snippets.ts';
import { createJudge, furnish } from '../docs/workshop.ts';
import { lend, ROOT, remove, scratchFolder, writeFiles } from '../edges/package/run.ts';
import { createDatabase, redisConnection } from './addresses.ts';

const home = scratchFolder();
const pages = layOutManual(home, { needsServices: true });
let faultOf: ReturnType<typeof createJudge>;

beforeAll(() => {
  furnish(home);
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'spec/services/package.json'), 'utf8'));
  for (const name of Object.keys(devDependencies)) {
    rmSync(join(home, 'node_modules', name), { force: true });
    lend(home, name, `spec/services/node_modules/${name}`);
  }
  for (const { files } of pages) writeFiles('', files);
  faultOf = createJudge(
    home,
    pages.flatMap(({ snippets }) => snippets),
  );
});
afterAll(() => remove(home));

for (const { page, snippets } of pages) {
  for (const snippet of snippets) {
    it(`${page}:${snippet.line} does what the page says`, async () => {
      vi.stubEnv('DATABASE_URL', await createDatabase());
      vi.stubEnv('REDIS_SOCKET', redisConnection().path);
      const fault = await faultOf(snippet);
      expect(fault, fault).toBeUndefined();
    });
  }
}
