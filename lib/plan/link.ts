import { problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { createGate } from '../needs/gate.ts';
import { entriesOf, isPlain, type Key } from '../values/plain.ts';
import { leavesOf } from './argument.ts';
import { byConvention, byPosition } from './convention.ts';
import { type Contracts, type Node, report } from './node.ts';
import { nodeOf } from './plan.ts';
import { wire } from './wire.ts';

/** Looks up every name that a node uses. It only points at other nodes, and never links them in turn. */
export function link(node: Node): void {
  const { recipe } = node;
  try {
    node.contracts = contractsOf(node);
  } catch (error) {
    const unreadable = problem('DEFINITION', [], `Reading the need of ${quote(node.key)} threw.`);
    for (const each of error instanceof TenonError ? problemsOf(error) : [unreadable])
      report(node, { ...each, path: [] });
    return;
  }
  node.args = recipe.args ? byPosition(node, recipe.args) : byConvention(node);
  if (recipe.steps) {
    node.steps = recipe.steps.map(({ method, args }) => ({
      method,
      args: args.map((each) => wire(node, each)),
    }));
  }
  if (recipe.call === 'choose') node.branches = node.entry.parts.map((part) => nodeOf(node.plan, part));
}

function contractsOf(node: Node): Contracts | undefined {
  const needs = node.recipe.needs?.();
  if (needs === undefined) return undefined;
  if (!isPlain(needs)) {
    throw new TenonError(
      problem('DEFINITION', [], `The need of ${quote(node.key)} is ${typeOf(needs)}, not an object.`),
    );
  }
  const gate = createGate(node.key, node.recipe.proxies, (name) => isShared(node, name));
  for (const [name, need] of entriesOf(needs)) gate.contract(name, need);
  return { gate, needs, args: new Map(), beforeCall: true };
}

/** Whether the dependency called `name` is the same for every instance of `node`. */
export function isShared({ contracts, args: [properties], deps }: Node, name: Key): boolean {
  // A need that is only found on the instance has no argument of its own, but is among the properties.
  const argument =
    contracts?.args.get(name) ??
    (properties?.kind === 'object' ? properties.items[properties.keys.indexOf(name)] : undefined);
  return (
    argument !== undefined &&
    leavesOf(argument).every((leaf) =>
      'index' in leaf ? deps[leaf.index]?.lifetime === 'singleton' : leaf.kind === 'constant',
    )
  );
}
