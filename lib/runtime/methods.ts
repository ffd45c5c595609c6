// Calls a method that a definition names, in `calls`, `init` or `dispose`.
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Node } from '../plan/state.ts';
import type { Fields, Key } from '../values/plain.ts';

export function callMethod({ key }: Node, instance: unknown, name: Key, args: readonly unknown[]): unknown {
  const method = (instance as Fields | undefined)?.[name];
  if (typeof method === 'function') return method.apply(instance, args);
  throw failure('DEFINITION', [], `${quote(key)} has no method ${quote(name)}.`);
}
