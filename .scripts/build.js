// Builds dist/ from lib/, unless dist/ was already built from the same sources.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';
import { declare } from './declare.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRIES = {
  index: 'lib/index.ts',
  mini: 'lib/mini.ts',
  express: 'lib/http/express.ts',
  fetch: 'lib/http/fetch.ts',
  context: 'lib/http/context.ts',
  node: 'lib/load/node.ts',
};
const COMMANDS = { tenon: 'lib/cli/main.ts' };
const STAMP = '.sources';

function fingerprint() {
  const within = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const files = [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    ...within('lib'),
    ...within('.scripts'),
  ];
  const hash = createHash('sha256');
  for (const file of files.sort()) {
    if (statSync(file).isFile()) hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function build(sources) {
  const work = mkdtempSync('.dist-');
  const next = join(work, 'next');
  try {
    await bundle(ENTRIES, COMMANDS, next);
    await declare(ENTRIES, next);
    writeFileSync(join(next, STAMP), sources);
    // Two renames, so that a running program never meets half a build, and a failed build keeps the last one.
    if (existsSync('dist')) renameSync('dist', join(work, 'last'));
    renameSync(next, 'dist');
  } finally {
    rmSync(work, { recursive: true });
  }
}

const sources = fingerprint();
const stamp = join('dist', STAMP);
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== sources) await build(sources);
