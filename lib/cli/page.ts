// Puts a graph into the explorer's page, which the build has made from lib/explorer.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import type { Graph } from '../types/public/graph.ts';

export async function toPage(graph: Graph, file: string): Promise<string> {
  const manifest = createRequire(import.meta.url).resolve('tenon-di/package.json');
  const page = await readFile(join(manifest, '../dist/explorer.html'), 'utf8');
  // `<` is escaped so that no key can close the script element. Characters outside ASCII are escaped because some
  // shells change the encoding of redirected output.
  const data = JSON.stringify({ title: basename(file), graph }).replace(
    /[<\x7f-\uffff]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return page.replace('<!-- data -->', () => `<script id="data" type="application/json">${data}</script>`);
}
