// Works out the arguments of a call from the values of a node's dependencies.
import { failure } from '../../errors/error.ts';
import { quote, suggest } from '../../errors/words.ts';
import { type Fields, isPlain, type Key } from '../../values/plain.ts';
import type { Argument, LateReader, Node } from './state.ts';

export function evaluate(argument: Argument, values: readonly unknown[], reader?: LateReader): unknown {
  switch (argument.kind) {
    case 'dependency':
      return values[argument.index];
    case 'constant':
      return argument.value;
    case 'object': {
      const { keys, items } = argument;
      let object: Fields = {};
      for (let i = 0; i < keys.length; i++) {
        const key = keys[i] as Key;
        const value = evaluate(items[i] as Argument, values, reader);
        // Assigning to `__proto__` would set the prototype; a computed key in a literal does not.
        if (key === '__proto__') object = { ...object, [key]: value };
        else object[key] = value;
      }
      return object;
    }
    case 'array':
      return evaluateAll(argument.items, values, reader);
    case 'path':
      return argument.read(values[argument.index]);
    case 'checked':
      return (values.at(-1) as unknown[])[argument.place];
    case 'lazy':
      return reader?.lazy(argument.node);
    case 'live':
      return reader?.live(...(evaluateAll(argument.items, values, reader) as [Fields, Fields]));
  }
}

export const evaluateAll = (
  items: readonly Argument[],
  values: readonly unknown[],
  reader?: LateReader,
): unknown[] => items.map((item) => evaluate(item, values, reader));

/** The arguments inside `argument` that have no items themselves. */
export const leavesOf = (argument: Argument): Argument[] =>
  'items' in argument ? argument.items.flatMap(leavesOf) : [argument];

/** Whether every value inside `argument` is a constant or comes from one of `deps` that is `ready`. */
export const isKnown = (argument: Argument, deps: readonly Node[], ready: (node: Node) => unknown): boolean =>
  leavesOf(argument).every((leaf) =>
    'index' in leaf ? ready(deps[leaf.index] as Node) : leaf.kind === 'constant',
  );

/** Makes a function that reads `path` from the value of `service`. `wanted` starts the error for a missing path. */
export function pathReader(
  service: Key,
  path: readonly string[],
  wanted: string,
  otherwise?: { readonly fallback: unknown },
): (value: unknown) => unknown {
  return (root) =>
    path.reduce((value, name, depth) => {
      const object = Object(value);
      if (isPlain(object) ? Object.hasOwn(object, name) : name in object) return object[name];
      if (otherwise) return depth === path.length - 1 ? otherwise.fallback : undefined;
      const holder = [String(service), ...path.slice(0, depth)].join('.');
      const what = `${wanted} is not defined: ${quote(holder)} has no ${quote(name)}.`;
      throw failure('MISSING', [`${holder}.${name}`], what, suggest(name, Object.keys(object)));
    }, root);
}
