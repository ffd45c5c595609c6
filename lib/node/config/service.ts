// Turns one service of a config file into a definition.
import { asClass, asFunction, asValue } from '../../definitions/helpers.ts';
import type { Definition } from '../../definitions/records/types.ts';
import { quote, suggest } from '../../errors/words.ts';
import { exportsOf, isCompiled, namesIn, offer } from '../../modules/exports.ts';
import type { BuildOptions } from '../../types/public/options.ts';
import type { AnyClass } from '../../types/public/tools.ts';
import { isConstructor } from '../../values/classes.ts';
import { type Fields, isObject } from '../../values/plain.ts';
import type { Route } from '../files/json.ts';
import { refusal } from '../files/paths.ts';
import { type Known, toArgument } from './arguments.ts';
import { deepCopy, isCopyable } from './copy.ts';
import type { ConfigFile } from './file.ts';
import type { Service } from './format.ts';

type Options = BuildOptions<unknown>;

export function toOptions(file: ConfigFile, route: Route, service: Service, known: Known): Options {
  const { constructorArgs, calls, isSingleton, tags, init, dispose } = service;
  const toArguments = (within: Route, list: readonly unknown[] = []): unknown[] =>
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
  options: Options,
): Definition {
  const exported =
    name === undefined || name === 'default' ? mainExport(path, module) : namedExport(path, module, name);
  if (typeof exported === 'function') {
    if (isConstructor(exported)) return asClass(exported as AnyClass, options);
    const what = 'Its export is an arrow, async or generator function, which cannot be called with new.';
    throw refusal(
      path,
      what,
      'Export a class or a plain function, or define the service in code with asFunction.',
    );
  }

  const { lifetime = 'singleton', calls, init, tags, dispose } = options;
  if (lifetime === 'singleton') {
    if (!calls && !init) return asValue(exported, { tags, dispose });
    // The object belongs to its module, so it is disposed only on request.
    return asFunction(() => exported, { dispose: false, ...options, args: [] });
  }
  if (isObject(exported) && !isCopyable(exported)) {
    const what =
      'Its export has #private fields or is a built-in object, so it cannot be copied for each use.';
    throw refusal(path, what, 'Export its class, or make the service a singleton.');
  }
  return asFunction(() => deepCopy(exported), { ...options, args: [] });
}

function mainExport(path: string, module: Fields): unknown {
  const exports = exportsOf(module);
  if (exports.default !== undefined) return exports.default;
  // As `require` gives it, which is what a smart-container file expects.
  if (isCompiled(exports)) return exports;
  throw refusal(
    path,
    'The file has no default export.',
    `${offer(namesIn(exports))} Name one with "export".`,
  );
}

function namedExport(path: string, module: Fields, name: string): unknown {
  // Node finds only some of the names of a CommonJS module; all of them are on its `default`.
  const holders = [exportsOf(module), module.default].filter(isObject);
  const exported = holders.find((holder) => Object.hasOwn(holder, name))?.[name];
  if (exported !== undefined) return exported;
  const names = [...new Set(holders.flatMap(namesIn))];
  throw refusal(path, `The file has no export ${quote(name)}.`, suggest(name, names) ?? offer(names));
}
