import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import ts from 'typescript';
import { lend, type Result, ROOT, run, writeFiles } from '../edges/package/run.ts';
import type { Snippet } from './snippets.ts';

const OPTIONS = {
  target: 'es2022',
  lib: ['es2023'],
  module: 'nodenext',
  types: ['node'],
  strict: true,
  allowImportingTsExtensions: true,
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
  // As `tsc --init` has it.
  declaration: true,
};
/** What the compiler says of a type in a linked package, as all of them are here. */
const NOT_PORTABLE = 2742;
const TIMEOUT = 60_000;

/** Makes `home` a project that has the built package, and this repository's dependencies beside it. */
export function furnish(home: string): void {
  writeFiles(home, { 'package.json': '{ "type": "module" }' });
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (!name.startsWith('.')) lend(home, name);
  }
  const { files } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { files: string[] };
  for (const name of ['package.json', ...files.filter((pattern) => !pattern.startsWith('!'))]) {
    cpSync(join(ROOT, name), join(home, 'node_modules/tenon-di', name), { recursive: true });
  }
  mkdirSync(join(home, 'node_modules/.bin'));
  symlinkSync('../tenon-di/dist/tenon.js', join(home, 'node_modules/.bin/tenon'));
  symlinkSync(join(ROOT, 'node_modules/.bin/tsx'), join(home, 'node_modules/.bin/tsx'));
}

/** Checks snippets as one program, and gives a function that says what is wrong with one of them. */
export function createJudge(home: string, snippets: readonly Snippet[]) {
  const { options } = ts.convertCompilerOptionsFromJson(OPTIONS, home);
  const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => home };
  const typed = snippets.map(({ file }) => file).filter((file) => /\.[cm]?ts$/.test(file));
  const program = ts.createProgram(typed, options, host);

  function compile(file: string): string {
    if (!typed.includes(file)) return '';
    const source = program.getSourceFile(file);
    const found = [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
      ...program.getDeclarationDiagnostics(source).filter(({ code }) => code !== NOT_PORTABLE),
    ];
    return ts.formatDiagnostics(found, host);
  }

  return async function faultOf(snippet: Snippet): Promise<string | undefined> {
    const { kind, file, expected } = snippet;
    const errors = compile(file);
    if (kind === 'error') {
      if (!errors) return 'It compiles.';
      return expected?.trim() ? lacking(errors, expected) : `No text fence shows the error:\n${errors}`;
    }
    if (errors) return `It does not compile:\n${errors}`;
    if (kind === 'compile') return undefined;

    const { status, output } = await execute(home, snippet);
    if (kind === 'shell' && expected && (status === 0 || status === 1)) return lacking(output, expected);
    return status === 0 ? undefined : `It ended with ${status}:\n${output}`;
  };
}

function execute(home: string, { kind, file, folder }: Snippet): Promise<Result> {
  // tsx stands in for a Node that strips types, and is used only where TypeScript is.
  const isTyped =
    file.endsWith('.ts') || (kind === 'shell' && /\.[cm]?ts\b/.test(readFileSync(file, 'utf8')));
  const env = {
    NODE_OPTIONS: isTyped ? '--import tsx' : '',
    PATH: join(home, 'node_modules/.bin') + delimiter + process.env.PATH,
    // `npx tenon` must find this build or fail, and never fetch a package of that name.
    npm_config_offline: 'true',
    npm_config_yes: 'false',
  };
  return run(folder, kind === 'shell' ? ['sh', '-e', file] : [process.execPath, file], {
    env,
    timeout: TIMEOUT,
  });
}

/** A page may wrap and indent what a program prints as it likes. */
function lacking(output: string, expected: string): string | undefined {
  const flat = (text: string) => text.replace(/\s+/g, ' ').trim();
  return flat(output).includes(flat(expected))
    ? undefined
    : `The page shows:\n${expected}\nIt printed:\n${output}`;
}
