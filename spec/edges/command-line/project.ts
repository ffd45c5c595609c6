import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const fromRoot = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const NAMES = 'asFunction, asInput, asValue, createContainer, ref';
export const IMPORT = `import { ${NAMES} } from 'tenon-di';`;
export const REQUIRE = `const { ${NAMES} } = require('tenon-di');`;

export const SOUND = `createContainer({
  api: asFunction(({ orders, log }) => 1),
  orders: asFunction(({ db }) => 1),
  audit: asFunction(({ log }) => 1),
  db: asFunction(() => { throw new Error('built'); }),
  log: asValue(1),
})`;

export const BROKEN = `createContainer({
  orders: asFunction(({ databse }) => 1),
  cache: asFunction(({ user }) => 1),
  database: asValue(1),
  user: asInput(),
})`;

/** A user's project with tenon installed, which is removed after the tests. */
export function createProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon cli ')));
  afterAll(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(fromRoot(''), join(folder, 'node_modules/tenon-di'), 'junction');
  symlinkSync(fromRoot('node_modules/tsx'), join(folder, 'node_modules/tsx'), 'junction');

  function write(name: string, ...lines: string[]): string {
    writeFileSync(join(folder, name), lines.join('\n'));
    return join(folder, name);
  }

  write('package.json', '{ "type": "module" }');
  return { folder, write };
}
