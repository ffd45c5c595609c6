// Finds the files that glob patterns match.
import { existsSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import { failure, problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { isByProduct, isJson, isScript } from '../../modules/file-kinds.ts';
import { openReport } from '../../modules/report.ts';
import { displayPath, isInside, withSlashes } from './paths.ts';

/** The modules that each pattern matches, in the order of the patterns and then by path. */
export async function findModules(
  patterns: readonly string[],
  ignored: readonly string[],
  cwd: string,
): Promise<Set<string>> {
  const wanted = patterns.filter((pattern) => !isNegated(pattern));
  const negated = patterns.filter(isNegated).map((pattern) => pattern.slice(1));
  const ignore = [...ignored, ...negated].flatMap((pattern) => routesOf(pattern, cwd));
  if (wanted.length === 0) throw failure('LOAD', [], 'loadModules was given no pattern of files to load.');

  const report = openReport();
  const files = new Set<string>();
  for (const pattern of wanted) {
    const found = await Promise.all(routesOf(pattern, cwd).map((each) => match(each, ignore, cwd)));
    const modules = found.flat().filter(isModule).sort();
    for (const file of modules) files.add(file);
    if (modules.length > 0) continue;
    const what = `The pattern ${quote(pattern)} matches no module in ${quote(displayPath(cwd))}.`;
    report.add(() => problem('LOAD', [], what, 'Check the pattern, and the cwd and ignore options.'));
  }
  report.close();
  return files;
}

const isNegated = (pattern: string): boolean => /^!(?!\()/.test(pattern);

// A symbolic link may lead to a named pipe, and an import of that would never finish.
const isModule = (file: string): boolean =>
  (isScript(file) || isJson(file)) && !isByProduct(file) && statSync(file).isFile();

const BRACES = /\{((?:[^{}]|\{[^{}]*})*)}/g;
const CLIMBS = /(^|[/{,(|])\.\.([/},)|]|$)/;

/** Splits `{a/b,../c}/*.js` into one pattern for each folder, because a search only goes down from one folder. */
function routesOf(pattern: string, cwd: string): string[] {
  for (const { 0: whole, 1: inside = '', index } of pattern.matchAll(BRACES)) {
    if (!inside.includes(',') || !(inside.includes('/') || CLIMBS.test(inside))) continue;
    const [before, after] = [pattern.slice(0, index), pattern.slice(index + whole.length)];
    return inside.split(/,(?![^{}]*})/).flatMap((choice) => routesOf(before + choice + after, cwd));
  }
  if (!CLIMBS.test(split(pattern, cwd)[1])) return [pattern];
  const what = `The pattern ${quote(pattern)} has ".." among its wildcards.`;
  throw failure('LOAD', [], what, 'Give one pattern for each folder.');
}

function match(pattern: string, ignore: readonly string[], cwd: string): Promise<string[]> {
  const [base, wildcards] = split(pattern, cwd);
  // `**` never matches `..`, so the search starts from a folder that holds both `cwd` and `base`.
  let top = cwd;
  while (!isInside(top, base) && top !== dirname(top)) top = dirname(top);
  const fromTop = (start: string, rest: string): string =>
    [escapePath(withSlashes(relative(top, start))), rest].filter(Boolean).join('/') || '**';

  return glob(fromTop(base, wildcards), {
    cwd: top,
    absolute: true,
    ignore: [
      ...ignore.map((each) => (each.startsWith('**') ? each : fromTop(...split(each, cwd)))),
      // Ignores `node_modules` only below `base`, so that an installed package can load its own files.
      fromTop(base, '**/node_modules/**'),
    ],
  });
}

/**
 * Splits a pattern into the longest start that exists on disk, and the rest. So a folder named `app (1)` is not read
 * as a wildcard.
 */
function split(pattern: string, cwd: string): [base: string, wildcards: string] {
  const segments = pattern.split('/');
  for (let count = segments.length; count > 0; count--) {
    const base = resolve(cwd, segments.slice(0, count).join('/') || '/');
    if (existsSync(base)) return [base, segments.slice(count).join('/')];
  }
  return [cwd, pattern];
}
