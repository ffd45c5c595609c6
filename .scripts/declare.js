import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

// Containers are `AsyncDisposable`, which a user's `lib` setting may not have.
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';
const RELATIVE_IMPORT = /(?<=(?:from |import |import\()['"])\.[^'"]*\.ts(?=['"])/g;

/**
 * Writes the declarations once, as CommonJS, which both formats can import.
 * A container's type is then the same type on either side.
 */
export async function declare(entries, outdir) {
  const declarations = await emit(Object.values(entries));
  const write = (file, text) => {
    mkdirSync(dirname(join(outdir, file)), { recursive: true });
    writeFileSync(join(outdir, file), text);
  };
  const inTypes = (source, extension) => source.replace(/^lib/, 'types').replace(/\.ts$/, extension);

  const reached = new Set(Object.values(entries));
  for (const source of reached) {
    const text = declarations.get(source).replace(RELATIVE_IMPORT, (path) => {
      reached.add(posix.join(posix.dirname(source), path));
      return path.replace(/\.ts$/, '.cjs');
    });
    write(inTypes(source, '.d.cts'), text);
  }
  for (const [name, source] of Object.entries(entries)) {
    const text = `${PREAMBLE}export * from './${inTypes(source, '.cjs')}';\n`;
    write(`${name}.d.ts`, text);
    write(`${name}.d.cts`, text);
  }
}

/** The declaration of each file that `roots` reach, by its path from the repository's root. */
async function emit(roots) {
  // Loaded late: a build that finds nothing to do should not wait for the compiler.
  const { default: ts } = await import('typescript');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(roots, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: '.',
    outDir: '/',
  });

  const declarations = new Map();
  const { diagnostics } = program.emit(undefined, (file, text) => {
    declarations.set(file.slice(1).replace(/\.d\.ts$/, '.ts'), text);
  });
  const errors = [...ts.getPreEmitDiagnostics(program), ...diagnostics];
  if (errors.length > 0) {
    throw new Error(`lib does not compile:\n${ts.formatDiagnostics(errors, ts.createCompilerHost(options))}`);
  }
  return declarations;
}
