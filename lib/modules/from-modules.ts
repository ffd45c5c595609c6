// `fromModules`: definitions from modules that are already imported.
import * as v from 'valibot';
import { toServiceName } from '../definitions/by-name.ts';
import { asClass, asFunction, asValue } from '../definitions/helpers.ts';
import { isBuiltIn } from '../definitions/kinds/vocabulary.ts';
import { define, isDefinition, WARNING } from '../definitions/records/record.ts';
import type { Definitions, Lifetime } from '../definitions/records/types.ts';
import { failure, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { checkArguments, checkOptions } from '../options/check.ts';
import { FUNCTION, RECORD, type Rules } from '../options/rules.ts';
import { ruleOf } from '../options/table.ts';
import { type Fields, isKey, isObject, isPlain, type Key } from '../values/plain.ts';
import { describeExports, exportsOf, namesIn } from './exports.ts';
import { isByProduct } from './file-kinds.ts';
import { guess } from './guess.ts';
import { openReport, problemInFile, type Report } from './report.ts';

// Declared as a method, whose parameters TypeScript compares both ways. So a callback may narrow `exported`.
type Definer = { define(exported: unknown): object | undefined }['define'];

/** How modules become definitions. */
export interface ModuleOptions {
  /** Returns the key for a module, given its default name and its path. */
  readonly name?: ((name: string, path: string) => string | symbol) | undefined;
  /**
   * Says how to define each export, in place of tenon's guess: a tag, or a function such as `asValue`. If the
   * function returns `undefined`, the guess is used.
   */
  readonly as?: 'class' | 'function' | 'value' | Definer | undefined;
  /** The lifetime of the classes and functions. An exported definition keeps its own. */
  readonly lifetime?: Lifetime | undefined;
}

const HELPERS = { class: asClass, function: asFunction, value: asValue } as Record<string, Definer>;

export const MODULE_OPTIONS: Rules = {
  name: FUNCTION,
  as: v.union(
    [v.picklist(['class', 'function', 'value']), FUNCTION],
    '"class", "function", "value" or a function',
  ),
  lifetime: ruleOf('lifetime'),
};

/**
 * Defines the default export of each module under its file's name in camel case. A class becomes `asClass`,
 * a function `asFunction`, a definition stays itself, and anything else becomes `asValue`.
 * @example fromModules(import.meta.glob('./services/*.ts', { eager: true }))
 */
export function fromModules(
  modules: Readonly<Record<string, unknown>>,
  options?: ModuleOptions,
): Definitions {
  checkArguments('fromModules', { modules }, { modules: RECORD });
  checkOptions('fromModules', options, MODULE_OPTIONS);
  const entries = Object.entries(modules).filter(([path]) => !isByProduct(path));
  if (entries.length === 0) {
    throw failure('LOAD', [], 'fromModules was given no modules.', 'Does the pattern match any file?');
  }
  return defineModules(entries, options ?? {}, openReport());
}

export function defineModules(
  modules: readonly (readonly [path: string, module: unknown])[],
  options: ModuleOptions,
  report: Report,
): Definitions {
  const paths = new Map<Key, string>();
  const definitions = new Map<Key, unknown>();
  for (const [path, module] of modules) {
    try {
      const key = keyFor(path, options);
      const other = paths.get(key);
      if (other !== undefined) {
        const what = `${quote(other)} and ${quote(path)} would both be named ${quote(key)}.`;
        report.add(() =>
          problem('DUPLICATE', [key], what, 'Rename one, or tell them apart with the name option.'),
        );
      }
      paths.set(key, other ?? path);
      definitions.set(key, definitionFor(key, path, defaultOf(path, module), options));
    } catch (error) {
      report.absorb(error);
    }
  }
  report.close();
  return Object.fromEntries(definitions) as Definitions;
}

const moduleError = (path: string, what: string, fix?: string): Error =>
  new TenonError(problemInFile(path, undefined, what, fix));

function keyFor(path: string, { name }: ModuleOptions): Key {
  const stem = (path.split(/[/\\]/).at(-1) as string).replace(/\.[^.]*$/, '');
  // A disk may store `é` as two characters. Source code has it as one, so the name is normalised.
  const usual = toServiceName(stem.normalize('NFC'));
  const key = name ? name(usual, path) : usual;
  if (isKey(key) && key !== '') return key;
  throw moduleError(
    path,
    `The module gets no name, but ${key === '' ? 'an empty string' : typeOf(key)}.`,
    'Return one from the name option.',
  );
}

function defaultOf(path: string, module: unknown): unknown {
  if (!isObject(module) || typeof module === 'function') {
    const fix = 'Pass whole modules, already imported: import.meta.glob takes { eager: true }.';
    throw moduleError(path, `This is ${typeOf(module)}, not a module.`, fix);
  }
  const exports = exportsOf(module);
  if (exports.default !== undefined) return exports.default;
  throw moduleError(
    path,
    'The file has no default export.',
    `${describeExports(namesIn(exports))} Add a default one, or leave the file out.`,
  );
}

const isReadyDefinition = (value: unknown): value is Fields =>
  isDefinition(value) || (isPlain(value) && isBuiltIn(value.factory));

function guessed(key: Key, exported: unknown): unknown {
  const { kind, warning } = guess(key, exported);
  const record = HELPERS[kind]?.(exported);
  return warning ? define({ ...record, [WARNING]: warning }) : record;
}

function definitionFor(key: Key, path: string, exported: unknown, { as, lifetime }: ModuleOptions): unknown {
  if (isReadyDefinition(exported)) return exported;
  const chosen = typeof as === 'string' ? HELPERS[as] : as;
  const record: unknown = chosen?.(exported) ?? guessed(key, exported);
  if (!isPlain(record)) throw moduleError(path, `The as option gave ${typeOf(record)}, not a definition.`);
  const isBuilt = record.factory === 'class' || record.factory === 'function' || record.factory === 'service';
  return lifetime && isBuilt && !record.lifetime ? define({ ...record, lifetime }) : record;
}
