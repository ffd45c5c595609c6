// Installs what the lockfile of a folder (by default the root) lists, unless it is all there.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = join(fileURLToPath(new URL('../../..', import.meta.url)), process.argv[2] ?? '');
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled([path, { version, optional }]) {
  const manifest = join(folder, path, 'package.json');
  return existsSync(manifest) ? read(manifest).version === version : optional;
}

if (!Object.entries(read(join(folder, 'package-lock.json')).packages).every(isInstalled)) {
  execSync('npm install --no-save --include=dev --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
}
