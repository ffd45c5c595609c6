// TypeScript's language service over files in memory, as an editor drives it.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

// The files pretend to be in this package, so that they import the built `tenon-di` and its `node_modules`.
const FOLDER = fileURLToPath(new URL('unsaved/', import.meta.url)).replaceAll('\\', '/');

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts'],
  types: [],
  skipLibCheck: true,
};

/** Opens `files`, given as text by name. `pathOf` gives the path by which `service` knows one. */
export function openEditor(files, options = {}) {
  const pathOf = (name) => FOLDER + name;
  const texts = new Map(Object.entries(files).map(([name, text]) => [pathOf(name), text]));
  const versions = new Map();
  let edits = 0;
  // An editor reads a file from the disk once.
  const saved = new Map();
  function readFile(path) {
    if (texts.has(path)) return texts.get(path);
    if (!saved.has(path)) saved.set(path, ts.sys.readFile(path));
    return saved.get(path);
  }
  const service = ts.createLanguageService({
    getCompilationSettings: () => ({ ...OPTIONS, ...options }),
    getCurrentDirectory: () => FOLDER,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getProjectVersion: () => String(edits),
    getScriptFileNames: () => [...texts.keys()],
    getScriptVersion: (path) => String(versions.get(path) ?? 0),
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path) ?? ''),
    fileExists: (path) => texts.has(path) || ts.sys.fileExists(path),
    readFile,
    realpath: ts.sys.realpath,
  });

  function edit(name, text) {
    texts.set(pathOf(name), text);
    versions.set(pathOf(name), ++edits);
  }

  const errorsIn = (name) =>
    service
      .getSemanticDiagnostics(pathOf(name))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));

  return { service, pathOf, edit, errorsIn };
}
