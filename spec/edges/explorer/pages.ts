// Writes the explorer's page with the built command.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, writeFiles } from '../package/run.ts';

const urlOf = (...path: string[]): string => pathToFileURL(join(...path)).href;

/** Gives the page's URL. `container` is an expression, which may use `tenon` and `shops`. */
export function writePage(folder: string, container: string): string {
  const source = [
    `import * as tenon from '${urlOf(ROOT, 'dist/index.js')}';`,
    `import * as shops from '${urlOf(ROOT, 'spec/edges/explorer/shops.js')}';`,
    `export default ${container};`,
  ];
  writeFiles(folder, { 'package.json': '{ "type": "module" }', 'container.js': source.join('\n') });
  const command = [join(ROOT, 'dist/tenon.js'), 'graph', 'container.js', '--format', 'html'];
  const page = execFileSync(process.execPath, command, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 26 });
  writeFiles(folder, { 'graph.html': page });
  return urlOf(folder, 'graph.html');
}
