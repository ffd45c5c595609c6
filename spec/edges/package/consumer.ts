import { cpSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll } from 'vitest';
import { fencesOf, readPage } from '../../docs/markdown.ts';
import { ROOT, remove, scratchFolder, succeed, writeFiles } from './run.ts';

/** Packs dist/ as it stands into `folder`, and gives the tarball's path. */
export async function pack(folder: string): Promise<string> {
  const command = ['npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder];
  return join(folder, (await succeed(ROOT, command)).trim());
}

/**
 * A user's project outside the checkout, which lasts as long as the calling file's tests. It holds a copy of the
 * folder `fixtures`, and has installed the package from what `source` gives.
 */
export function useConsumer(fixtures?: string, source = pack): string {
  const home = scratchFolder();
  const project = join(home, 'project');
  beforeAll(async () => {
    writeFiles(project, { 'package.json': '{ "private": true }' });
    if (fixtures) cpSync(join(ROOT, fixtures), project, { recursive: true });
    const install = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await source(home)];
    await succeed(project, install, { timeout: 600_000 });
  }, 660_000);
  afterAll(() => remove(home));
  return project;
}

/** Writes the README's first example into `project`, and gives the name of the file. */
export function writeFirstExample(project: string, by: 'import' | 'require'): string {
  const example = fencesOf(readPage('README.md')).find(({ language }) => /^[jt]s$/.test(language));
  if (!example?.text.includes("'tenon-di'")) throw new Error('The README has no example that uses tenon-di.');
  const module = by === 'import' ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
  const compilerOptions = { module, target: ts.ScriptTarget.ES2022, esModuleInterop: true };
  const { outputText } = ts.transpileModule(example.text, { compilerOptions });
  const file = by === 'import' ? 'example.mjs' : 'example.cjs';
  // CommonJS has no `await` at the top level.
  writeFiles(project, { [file]: by === 'import' ? outputText : `(async () => {\n${outputText}})();\n` });
  return file;
}
