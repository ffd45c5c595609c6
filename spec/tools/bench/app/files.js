import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { design } from './design.js';
import { moduleSource } from './source.js';

let folder;
let written = 0;

export function removeApps() {
  if (folder) rmSync(folder, { recursive: true, force: true });
  folder = undefined;
}

/** Generates an application into a temporary folder that goes when the process does, and gives its URL. */
export function writeApp(shape, configuration) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'tenon-bench-'));
    process.once('exit', removeApps);
  }
  const file = join(folder, `app-${written++}.mjs`);
  writeFileSync(file, moduleSource(design(shape), configuration));
  return pathToFileURL(file).href;
}

/** Imports a generated application. A route is the top service of a tree, and `trees[route]` is all of it. */
export async function loadApp(url) {
  const generated = await import(url);
  const singletons = generated.services.filter(({ lifetime }) => lifetime === 'singleton');
  const trees = [];
  for (const service of generated.services.slice(singletons.length)) {
    trees[service.route] ??= [];
    trees[service.route].push(service);
  }
  return { ...generated, singletons, trees, routes: trees.map((tree) => tree.at(-1)) };
}
