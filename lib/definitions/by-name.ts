// `byName`: definitions from the names of classes.
import camelcase from 'camelcase';
import { failure } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import type { InstanceOf } from '../types/model/products.ts';
import type { AnyClass } from '../types/public/tools.ts';
import { asAlias, asClass } from './helpers.ts';
import { FALLBACK } from './records/fallback.ts';
import { ref } from './records/references.ts';
import type { Definition, Definitions } from './records/types.ts';

/** The service name for a class or file name: `HTTPClient` and `http-client` both give `httpClient`. */
export const toServiceName = (text: string): string =>
  camelcase(text, { locale: false, capitalizeAfterNumber: false });

type ClassDefinition<Class> = Class extends unknown
  ? Definition<InstanceOf<Class>, { readonly factory: 'class'; readonly class: Class }>
  : never;

/**
 * Defines each class under its own name in camel case: `UserRepository` as `userRepository`.
 * The compiler cannot see those names, so `resolve` by class to get a type. A minifier must keep class names.
 */
export function byName<const Classes extends readonly AnyClass[]>(
  classes: Classes,
): Definitions<ClassDefinition<Classes[number]>> {
  if (!Array.isArray(classes)) {
    throw failure('DEFINITION', [], `byName takes an array of classes, not ${typeOf(classes)}.`);
  }
  const named = new Map<string, Definition>();
  for (const [index, Class] of classes.entries()) {
    const name = nameFor(Class, index);
    if (named.has(name)) {
      const what = `Two classes given to byName would both be named ${quote(name)}.`;
      throw failure('DUPLICATE', [name], what, 'Give one of them a key of its own with asClass.');
    }
    named.set(name, asClass(Class));
  }
  // esbuild renames a class that mentions itself from `Repo` to `_Repo`. So `_repo` also answers to `repo`, unless the
  // program has a `repo` of its own.
  for (const name of [...named.keys()]) {
    const meant = /^_[^_]/.test(name) && name.slice(1);
    if (meant && !named.has(meant)) named.set(meant + FALLBACK, asAlias(ref(name)));
  }
  return Object.fromEntries(named);
}

function nameFor(Class: unknown, index: number): string {
  if (typeof Class !== 'function') {
    const what = `Item ${index} given to byName is ${typeOf(Class)}, not a class.`;
    throw failure('DEFINITION', [], what, Class === undefined ? 'Is there an import cycle?' : undefined);
  }
  const name = typeof Class.name === 'string' && toServiceName(Class.name);
  if (name) return name;
  throw failure(
    'DEFINITION',
    [],
    `Class ${index} given to byName has no name.`,
    'Give it a key with asClass.',
  );
}
