// Writes the declarations once, as CommonJS, which both formats can import. A type is then the same on either side.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRIES } from './entries.js';

// Containers are `AsyncDisposable`, which a user's `lib` setting may not have.
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';

export function declare(dir) {
  const project = join(dir, 'tsconfig.json');
  const settings = {
    extends: '../tsconfig.json',
    compilerOptions: {
      noEmit: false,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: '../lib',
      outDir: 'types',
    },
    include: ENTRIES.map(({ source }) => `../${source}`),
  };
  writeFileSync(project, JSON.stringify(settings));
  // The compiler's output goes to standard error, which `npm pack` keeps apart from its answer.
  execFileSync(process.execPath, ['node_modules/typescript-7/bin/tsc', '-p', project], { stdio: [0, 2, 2] });
  rmSync(project);

  writeFileSync(join(dir, 'types/package.json'), '{ "type": "commonjs" }\n');
  for (const { name, source } of ENTRIES) {
    const text = `${PREAMBLE}export * from '${source.replace(/^lib(.*)\.ts$/, './types$1.js')}';\n`;
    for (const extension of ['d.ts', 'd.cts']) writeFileSync(join(dir, `${name}.${extension}`), text);
  }
}
