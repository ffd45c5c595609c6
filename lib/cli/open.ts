// Loads the file that the command was given.
import process from 'node:process';
import { createContainer } from '../api/containers.ts';
import { scopeOf } from '../api/handle.ts';
import { TenonError } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { exportsOf, namesIn } from '../modules/exports.ts';
import { isJson } from '../modules/file-kinds.ts';
import { loadConfig } from '../node/config/load.ts';
import { importFile, NEEDS_COMPILER, requireKnownKind } from '../node/files/import.ts';
import { createLocator } from '../node/files/locate.ts';
import type { Container } from '../types/public/container.ts';
import { type Fields, isPlain, isPromise } from '../values/plain.ts';
import { WrongCall } from './call.ts';

/** The container that a module exports, or that a config file describes. */
export async function openContainer(file: string, name: string | undefined): Promise<Container> {
  const path = await locateFile(file);
  const exports = isJson(path) ? undefined : exportsOf(await importFile(path).catch(rethrowCause));
  if (!exports || (name === undefined && isConfig(exports))) {
    if (name !== undefined) throw new WrongCall(`${quote(file)} is a config file, so it has no exports.`);
    return createContainer(await loadConfig(path));
  }

  const named = namedIn(exports);
  const wanted = name ?? 'default';
  if (!Object.hasOwn(named, wanted)) {
    const what = name === undefined ? 'default export' : `export ${quote(name)}`;
    throw new WrongCall(`${quote(file)} has no ${what}.`, suggest(wanted, namesIn(named)) ?? advice(named));
  }
  const value = isPromise(named[wanted]) ? await named[wanted] : named[wanted];
  if (isContainer(value)) return value;
  throw new WrongCall(
    `The export ${quote(wanted)} of ${quote(file)} is ${typeOf(value)}, not a container.`,
    advice(named, value),
  );
}

async function locateFile(file: string): Promise<string> {
  try {
    const path = await createLocator()(process.cwd(), file);
    requireKnownKind(path);
    return path;
  } catch (error) {
    throw new WrongCall((error as Error).message);
  }
}

/**
 * Replaces the error "Importing it failed" in two cases: the module threw a `TenonError`, or the runtime needs tsx to
 * load TypeScript.
 */
function rethrowCause(error: Error): never {
  const { code, message } = Object(error.cause) as NodeJS.ErrnoException;
  if (error.cause instanceof TenonError) throw error.cause;
  // Node uses the same code for any unknown extension, such as an imported `.css`. Only its message names the file.
  if (!NEEDS_COMPILER.test(String(code)) || !/typescript|\.([cm]?ts|[jt]sx)\b/i.test(String(message))) {
    throw error;
  }
  throw new WrongCall(
    `This runtime cannot load the TypeScript: ${message.split('\n')[0]}`,
    'Install tsx, and put NODE_OPTIONS="--import tsx" before the command. Bun and Deno need nothing.',
  );
}

/** Node finds only some of a CommonJS module's exports. All of them are on its `default`. */
const namedIn = (exports: Fields): Fields =>
  isPlain(exports.default) ? { ...exports.default, ...exports } : exports;

function isContainer(value: unknown): value is Container {
  try {
    return Boolean(scopeOf(value));
  } catch {
    return false;
  }
}

function isConfig(exports: Fields): boolean {
  const value = 'default' in exports ? exports.default : exports;
  return (
    isPlain(value) &&
    ('services' in value || 'properties' in value) &&
    !Object.values(value).some(isContainer)
  );
}

function advice(exports: Fields, given?: unknown): string {
  const names = namesIn(exports).filter((name) => isContainer(exports[name]));
  if (names.length > 0) return `Use --export with ${names.map(quote).join(' or ')}.`;
  if (isContainer(exports.default)) return 'Its default export is a container: leave out --export.';
  return typeof given === 'function'
    ? 'If it makes one, check a file that calls it and exports the result. A promise will do.'
    : 'Export a container, or a config with "services" or "properties".';
}
