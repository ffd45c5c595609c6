import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { transformSync } from 'esbuild';

const compiled = new Map();

function compile(file) {
  if (!compiled.has(file)) {
    const { code } = transformSync(readFileSync(file, 'utf8'), {
      loader: 'ts',
      format: 'cjs',
      target: 'es2022',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(file).href) },
    });
    compiled.set(file, compileFunction(`'use strict';${code}`, ['module', 'require'], { filename: file }));
  }
  return compiled.get(file);
}

/**
 * Loads the project's files with state of their own, so that a mutant meets nothing that
 * an earlier one left behind. Their compiled code and the installed packages are shared.
 */
export function createLoader(aliases, packages) {
  const modules = new Map();
  function load(file) {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      compile(file)(module, (name) => {
        if (aliases[name]) return load(resolve(aliases[name]));
        if (name.startsWith('.')) return load(resolve(dirname(file), name));
        return packages[name] ?? createRequire(file)(name);
      });
    }
    return modules.get(file).exports;
  }
  return { load, resetModules: () => modules.clear() };
}
