// Builds dist/ from lib/, unless dist/ was already built from the same sources.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';
import { declare } from './declare.js';
import { buildExplorer } from './explorer.js';

process.chdir(fileURLToPath(new URL('../../..', import.meta.url)));

const STAMP = '.sources';

function fingerprint() {
  const within = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const files = [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    ...within('lib'),
    ...within('spec/tools/build'),
  ];
  const hash = createHash('sha256');
  for (const file of files.sort()) {
    if (statSync(file).isFile()) hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function build(sources) {
  const next = `.dist-next-${process.pid}`;
  const last = `.dist-last-${process.pid}`;
  try {
    await bundle(next);
    await buildExplorer(next);
    declare(next);
    writeFileSync(join(next, STAMP), sources);
    // Two renames, so that a running program never meets half a build, and a failed build keeps the last one.
    if (existsSync('dist')) renameSync('dist', last);
    renameSync(next, 'dist');
  } finally {
    for (const folder of [next, last]) rmSync(folder, { recursive: true, force: true });
  }
}

const sources = fingerprint();
const stamp = join('dist', STAMP);
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== sources) await build(sources);
