import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { checkArguments, checkOptions } from '../definitions/fields.ts';
import type { Definitions } from '../definitions/types.ts';
import { failure, problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { type Fields, isPlain } from '../values/plain.ts';
import { importFile } from './import.ts';
import { isByProduct, isJson, isScript } from './kinds.ts';
import { defineModules, MODULE_OPTIONS, type ModuleOptions } from './modules.ts';
import { LOCATION, LOCATIONS, type Location, shown, toFolder, toPath, withSlashes } from './paths.ts';
import { openReport } from './report.ts';

/** The options of {@link loadModules}. */
export interface GlobOptions extends ModuleOptions {
  /** The folder that patterns start from. The default is the working directory. */
  readonly cwd?: string | URL | undefined;
  /** Patterns of files to leave out. */
  readonly ignore?: string | readonly string[] | undefined;
}

/**
 * Imports the files that the glob patterns match, and defines each default export under its file's name in camel
 * case: `user-repository.ts` as `userRepository`. A class becomes `asClass`, a function `asFunction`, a definition
 * stays itself, and anything else becomes `asValue`.
 * @example createContainer(await loadModules('services/*.js', { cwd: new URL('.', import.meta.url) }))
 */
export async function loadModules(
  patterns: string | URL | readonly (string | URL)[],
  options?: GlobOptions,
): Promise<Definitions> {
  checkArguments('loadModules', { patterns }, { patterns: LOCATIONS });
  checkOptions('loadModules', options, { cwd: LOCATION, ignore: LOCATIONS, ...MODULE_OPTIONS });
  const cwd = toFolder(options?.cwd);
  const files = await findFiles(toPatterns(patterns), toPatterns(options?.ignore ?? []), cwd);

  const report = openReport();
  const modules: [string, Fields][] = [];
  // One at a time, so that modules run in the same order everywhere.
  for (const file of files) {
    try {
      const module = await importFile(file);
      modules.push([withSlashes(relative(cwd, file)), exportsNothing(file, module) ? {} : module]);
    } catch (error) {
      report.absorb(error);
    }
  }
  return defineModules(modules, options ?? {}, report);
}

const toPatterns = (given: Location | readonly Location[]): string[] =>
  [given].flat().map((each) => withSlashes(toPath(each)));

async function findFiles(
  patterns: readonly string[],
  ignored: readonly string[],
  cwd: string,
): Promise<Set<string>> {
  const isNegated = (pattern: string): boolean => /^!(?!\()/.test(pattern);
  const wanted = patterns.filter((pattern) => !isNegated(pattern));
  const ignore = [...ignored, ...patterns.filter(isNegated).map((pattern) => pattern.slice(1))];
  if (wanted.length === 0) throw failure('LOAD', [], 'loadModules was given no pattern of files to load.');

  const report = openReport();
  const files = new Set<string>();
  for (const pattern of wanted) {
    const matches = await glob(pattern, { cwd, absolute: true, ignore: [...ignore, packagesUnder(pattern)] });
    const modules = matches.filter((file) => (isScript(file) || isJson(file)) && !isByProduct(file));
    for (const file of modules.sort()) files.add(file);
    if (modules.length > 0) continue;
    const what = `The pattern ${quote(pattern)} matches no module in ${quote(shown(cwd))}.`;
    report.add(() => problem('LOAD', [], what, 'Check the pattern, and the cwd and ignore options.'));
  }
  report.close();
  return files;
}

/** Only a `node_modules` that a wildcard reaches is skipped, so that an installed package can load its own files. */
function packagesUnder(pattern: string): string {
  const segments = pattern.split('/');
  const wild = segments.findIndex((segment) => isDynamicPattern(segment));
  return [...(wild < 0 ? segments : segments.slice(0, wild)), '**/node_modules/**'].join('/');
}

/** A CommonJS file that never touches `exports` still has a default export: the empty object that it was given. */
function exportsNothing(file: string, { default: exported }: Fields): boolean {
  if (!isPlain(exported) || Reflect.ownKeys(exported).length > 0 || isJson(file)) return false;
  const require = createRequire(file);
  return require.cache[require.resolve(file)]?.exports === exported;
}
