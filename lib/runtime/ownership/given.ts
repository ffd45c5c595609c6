// Goes through the values that a target was given, each with the service that it came from.

import type { Argument, Binding, Contracts, Node } from '../../plan/graph/state.ts';
import type { Fields, Key } from '../../values/plain.ts';
import type { Given } from '../base/state.ts';

type Test<Subject> = (subject: Subject, value: unknown, source: Node | undefined) => boolean;

/**
 * Whether `test` passes for any value that the target was given. `args` are its arguments, and `read` lists what it
 * got from the live object or a lazy. It allocates nothing, since it runs for every instance that a scope owns.
 */
export function someGiven<Subject>(
  node: Node,
  args: readonly unknown[],
  read: readonly Given[] | undefined,
  test: Test<Subject>,
  subject: Subject,
): boolean {
  if (read) for (const { value, source } of read) if (test(subject, value, source)) return true;
  for (let i = 0; i < args.length; i++) {
    if (someIn(node, node.args[i] as Argument, args[i], test, subject)) return true;
  }
  return false;
}

/** Where tenon put together an array or an object, each value inside counts. */
function someIn<Subject>(
  node: Node,
  argument: Argument,
  value: unknown,
  test: Test<Subject>,
  subject: Subject,
): boolean {
  if (argument.kind === 'array' || argument.kind === 'object') {
    for (let i = 0; i < argument.items.length; i++) {
      const item = (value as Fields)[argument.kind === 'array' ? (i as never) : (argument.keys[i] as Key)];
      if (someIn(node, argument.items[i] as Argument, item, test, subject)) return true;
    }
    return false;
  }
  const origin =
    argument.kind === 'checked'
      ? ((node.contracts as Contracts).bindings[argument.place] as Binding).argument
      : argument;
  return test(subject, value, 'index' in origin ? node.deps[origin.index] : undefined);
}

export function givenTo(node: Node, args: readonly unknown[], read?: readonly Given[]): Given[] {
  const given: Given[] = [];
  someGiven(node, args, read, addGiven, given);
  return given;
}

function addGiven(given: Given[], value: unknown, source: Node | undefined): boolean {
  given.push({ value, source });
  return false;
}
