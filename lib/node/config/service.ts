// Turns one service of a config file into a definition.
import { asClass, asFunction, asValue } from '../../definitions/helpers.ts';
import type { Definition } from '../../definitions/records/types.ts';
import { quote, suggest } from '../../errors/words.ts';
import { describeExports, exportsOf, isCompiled, namesIn } from '../../modules/exports.ts';
import type { BuildOptions } from '../../types/public/options.ts';
import type { AnyClass } from '../../types/public/tools.ts';
import { isConstructor } from '../../values/classes.ts';
import { type Fields, isObject } from '../../values/plain.ts';
import type { JsonRoute } from '../files/json.ts';
import { fileError } from '../files/paths.ts';
import { type LoadContext, toArgument } from './arguments.ts';
import { deepCopy, isCopyable } from './copy.ts';
import type { ConfigFile } from './file.ts';
import type { ServiceConfig } from './format.ts';

type ConfiguredOptions = BuildOptions<unknown>;

export function toBuildOptions(
  file: ConfigFile,
  route: JsonRoute,
  service: ServiceConfig,
  known: LoadContext,
): ConfiguredOptions {
  const { constructorArgs, calls, isSingleton, tags, init, dispose } = service;
  const toArguments = (within: JsonRoute, list: readonly unknown[] = []): unknown[] =>
    list.map((written, index) => toArgument(file, [...route, ...within, index], written, known));
  const options = {
    args: toArguments(['constructorArgs'], constructorArgs),
    calls: calls?.map(({ method, args }, index) => ({
      method,
      args: toArguments(['calls', index, 'args'], args),
    })),
    lifetime: service.lifetime ?? (isSingleton === false ? 'transient' : undefined),
    tags,
    init,
    dispose,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** Defines a service from the namespace of the module at `path`. */
export function toDefinition(
  path: string,
  module: Fields,
  name: string | undefined,
  options: ConfiguredOptions,
): Definition {
  const exported =
    name === undefined || name === 'default' ? mainExport(path, module) : namedExport(path, module, name);
  if (typeof exported === 'function') {
    if (isConstructor(exported)) return asClass(exported as AnyClass, options);
    const what = 'Its export is an arrow, async or generator function, which cannot be called with new.';
    throw fileError(
      path,
      what,
      'Export a class or a plain function, or define the service in code with asFunction.',
    );
  }

  const { lifetime = 'singleton', calls, init, tags, dispose } = options;
  if (lifetime === 'singleton') {
    if (!calls && !init) return asValue(exported, { tags, dispose });
    // The object belongs to its module, so tenon disposes it only if the config sets `dispose`.
    return asFunction(() => exported, { dispose: false, ...options, args: [] });
  }
  if (isObject(exported) && !isCopyable(exported)) {
    const what =
      'Its export has #private fields or is a built-in object, so it cannot be copied for each use.';
    throw fileError(path, what, 'Export its class, or make the service a singleton.');
  }
  return asFunction(() => deepCopy(exported), { ...options, args: [] });
}

function mainExport(path: string, module: Fields): unknown {
  const exports = exportsOf(module);
  if (exports.default !== undefined) return exports.default;
  // Use the whole `module.exports`, as `require` does. Config files written for smart-container expect that.
  if (isCompiled(exports)) return exports;
  throw fileError(
    path,
    'The file has no default export.',
    `${describeExports(namesIn(exports))} Name one with "export".`,
  );
}

function namedExport(path: string, module: Fields, name: string): unknown {
  // Node finds only some of the names of a CommonJS module; all of them are on its `default`.
  const holders = [exportsOf(module), module.default].filter(isObject);
  const exported = holders.find((holder) => Object.hasOwn(holder, name))?.[name];
  if (exported !== undefined) return exported;
  const names = [...new Set(holders.flatMap(namesIn))];
  throw fileError(
    path,
    `The file has no export ${quote(name)}.`,
    suggest(name, names) ?? describeExports(names),
  );
}
