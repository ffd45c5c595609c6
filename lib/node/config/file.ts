// Reads one config file, and makes problems that point to a line in it.
import { isMarker } from '../../definitions/records/marker.ts';
import { isDefinition } from '../../definitions/records/record.ts';
import type { Problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { exportsOf, isCompiled } from '../../modules/exports.ts';
import { isJson } from '../../modules/file-kinds.ts';
import { problemInFile } from '../../modules/report.ts';
import { MAX_NESTING } from '../../values/limits.ts';
import { isPlain } from '../../values/plain.ts';
import { importFile, requireKnownKind } from '../files/import.ts';
import { type Json, type JsonRoute, readJson } from '../files/json.ts';
import { displayPath, fileError } from '../files/paths.ts';
import { readBytes, requireUtf8 } from '../files/text.ts';

/** A config file that has been read, but not yet checked. */
export interface ConfigFile extends Json {
  readonly path: string;
}

export async function readConfig(path: string): Promise<ConfigFile> {
  requireKnownKind(path);
  if (isJson(path)) return { path, ...(await readJson(path)) };
  requireUtf8(path, await readBytes(path));
  const exports = exportsOf(await importFile(path));
  const value = exports.default ?? (isCompiled(exports) ? { ...exports } : undefined);
  if (value === undefined) {
    throw fileError(
      path,
      'The file has no default export.',
      'Write export default { properties, services }.',
    );
  }
  if (isTooDeep(value)) {
    const what = `The config is nested more than ${MAX_NESTING} deep, or contains itself.`;
    throw fileError(path, what, undefined, undefined, 'LIMIT');
  }
  return { path, value, lineOf: () => undefined };
}

/** True for the arrays and object literals of a config, which the loader looks into. */
export const isConfigData = (value: unknown): value is Record<string, unknown> =>
  (Array.isArray(value) || isPlain(value)) && !isMarker(value) && !isDefinition(value);

function isTooDeep(root: unknown): boolean {
  let level = new Set([root].filter(isConfigData));
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    level = new Set([...level].flatMap((part) => Object.values(part).filter(isConfigData)));
  }
  return level.size > 0;
}

/** A problem at `route`. `what` finishes a sentence that starts with the route: `is missing.` */
export function problemAt(
  file: ConfigFile,
  route: JsonRoute,
  what: string,
  fix?: string,
  line = route,
): Problem {
  const [section, name] = route;
  const found = problemInFile(
    displayPath(file.path),
    file.lineOf(line),
    `${formatRoute(route)} ${what}`,
    fix,
  );
  return section === 'services' && typeof name === 'string' ? { ...found, path: [name] } : found;
}

const formatRoute = (route: JsonRoute): string =>
  route
    .map((key) => {
      if (typeof key === 'number') return `[${key}]`;
      return /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${quote(key)}]`;
    })
    .join('')
    .replace(/^\./, '') || 'The config';
