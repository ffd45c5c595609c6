// Imports one file, and explains a failure.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { TenonError } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import { EXTENSIONS, isJson, isScript } from '../../modules/file-kinds.ts';
import { problemInFile } from '../../modules/report.ts';
import type { Fields } from '../../values/plain.ts';
import { readJson } from './json.ts';
import { displayPath, fileError } from './paths.ts';

export const NEEDS_COMPILER =
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_(TYPESCRIPT_SYNTAX|NODE_MODULES_TYPE_STRIPPING))$/;

export function requireKnownKind(file: string): void {
  if (isJson(file) || isScript(file)) return;
  throw fileError(file, 'This kind of file cannot be loaded.', `Use one of ${EXTENSIONS.join(' ')}.`);
}

/** The namespace of a module. JSON is a module whose default export is its value. */
export async function importFile(file: string): Promise<Fields> {
  requireKnownKind(file);
  if (isJson(file)) return { default: (await readJson(file)).value };
  try {
    return await importOrRequire(file);
  } catch (cause) {
    const { code, message, stack } = Object(cause) as NodeJS.ErrnoException;
    const reason =
      typeof message === 'string'
        ? message.replace(/:\n/, ': ').split('\n')[0]
        : `it threw ${typeOf(cause)}.`;
    const fix = /\.([cm]?ts|[jt]sx)$/.test(file) ? typeScriptFix(String(code)) : undefined;
    const line = lineIn(file, String(stack));
    throw new TenonError(problemInFile(displayPath(file), line, `Importing it failed: ${reason}`, fix), {
      cause,
    });
  }
}

function typeScriptFix(code: string): string | undefined {
  // If Node strips types itself, the file loads, but an import that only Vite can resolve is not found.
  if ('__vitest_worker__' in globalThis && (NEEDS_COMPILER.test(code) || code === 'ERR_MODULE_NOT_FOUND')) {
    return "Vitest compiles it only if tenon is inlined. Set test.server.deps.inline to ['tenon-di'].";
  }
  return NEEDS_COMPILER.test(code)
    ? 'This runtime cannot load it as TypeScript. Use tsx (node --import tsx …), Bun or Deno, or compile it first.'
    : undefined;
}

async function importOrRequire(file: string): Promise<Fields> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ pathToFileURL(file).href);
  } catch (error) {
    // Jest, as it is set up by default, has no `import()`.
    if (!String(Object(error).code).startsWith('ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING')) throw error;
    const exported = createRequire(file)(file);
    return { ...exported, default: exported };
  }
}

function lineIn(file: string, stack: string): number | undefined {
  const rest = stack.split(`${file}:`)[1] ?? stack.split(`${pathToFileURL(file).href}:`)[1];
  return Number.parseInt(rest ?? '', 10) || undefined;
}
