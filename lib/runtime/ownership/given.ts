// Lists the values that a target was given, each with the service that it came from.

import type { Argument, Binding, Contracts, Node } from '../../plan/graph/state.ts';
import type { Fields, Key } from '../../values/plain.ts';
import { NONE } from '../../values/plain.ts';
import type { Given } from '../base/state.ts';

/** `args` are what the target was called with, and `read` what it got from the live object or a lazy. */
export function givenTo(node: Node, args: readonly unknown[], read: readonly Given[] = NONE): Given[] {
  const given = [...read];
  for (let i = 0; i < args.length; i++) collect(node, node.args[i] as Argument, args[i], given);
  return given;
}

/** Where tenon put together an array or an object, each value inside counts. */
function collect(node: Node, argument: Argument, value: unknown, given: Given[]): void {
  if (argument.kind === 'array' || argument.kind === 'object') {
    for (let i = 0; i < argument.items.length; i++) {
      const item = (value as Fields)[argument.kind === 'array' ? (i as never) : (argument.keys[i] as Key)];
      collect(node, argument.items[i] as Argument, item, given);
    }
    return;
  }
  const origin =
    argument.kind === 'checked'
      ? ((node.contracts as Contracts).bindings[argument.place] as Binding).argument
      : argument;
  given.push({ value, source: 'index' in origin ? node.deps[origin.index] : undefined });
}
