// `loadModules`: definitions from the files that patterns match.
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import type { Definitions } from '../definitions/records/types.ts';
import { failure } from '../errors/error.ts';
import { isJson } from '../modules/file-kinds.ts';
import { defineModules, MODULE_OPTIONS, type ModuleOptions } from '../modules/from-modules.ts';
import { openReport } from '../modules/report.ts';
import { checkArguments, checkOptions } from '../options/check.ts';
import { type Fields, isPlain } from '../values/plain.ts';
import { importFile } from './files/import.ts';
import { LOCATION, LOCATIONS, type Location, toFolder, toPath, withSlashes } from './files/paths.ts';
import { findModules } from './files/patterns.ts';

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
 * @example createContainer(await loadModules('services/*.js', { cwd: new URL('../load', import.meta.url) }))
 */
export async function loadModules(
  patterns: string | URL | readonly (string | URL)[],
  options?: GlobOptions,
): Promise<Definitions> {
  if (Array.isArray(patterns) && patterns.some(Array.isArray)) {
    const fix = 'Call it once for each set of options, and spread the results into one object.';
    throw failure('DEFINITION', [], 'loadModules takes no [pattern, options] pairs.', fix);
  }
  checkArguments('loadModules', { patterns }, { patterns: LOCATIONS });
  checkOptions('loadModules', options, { cwd: LOCATION, ignore: LOCATIONS, ...MODULE_OPTIONS });
  const cwd = toFolder(options?.cwd);
  const files = await findModules(toPatterns(patterns), toPatterns(options?.ignore ?? []), cwd);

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

/** A CommonJS file that never touches `exports` still has a default export: the empty object that it was given. */
function exportsNothing(file: string, { default: exported }: Fields): boolean {
  if (!isPlain(exported) || Reflect.ownKeys(exported).length > 0 || isJson(file)) return false;
  const require = createRequire(file);
  return require.cache[require.resolve(file)]?.exports === exported;
}
