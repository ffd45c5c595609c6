import type { Source, Step } from '../definitions/recipe.ts';
import { problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Argument } from './argument.ts';
import { contractsOf } from './contracts.ts';
import { byConvention, byPosition } from './convention.ts';
import { type Node, report } from './node.ts';
import { nodeOf } from './plan.ts';
import { wire } from './wire.ts';

/** Looks up every name that a node uses. It only points at other nodes, and never links them in turn. */
export function link(node: Node): void {
  const { recipe } = node;
  try {
    node.contracts = contractsOf(node);
  } catch (error) {
    const unreadable = problem('DEFINITION', [], `Reading the need of ${quote(node.key)} threw.`);
    for (const each of error instanceof TenonError ? problemsOf(error) : [unreadable]) {
      report(node, { ...each, path: [] });
    }
    return;
  }
  node.args = recipe.args ? byPosition(node, recipe.args) : byConvention(node);
  if (recipe.steps) node.steps = wireSteps(node, recipe.steps);
  if (recipe.call === 'choose') node.branches = branchesOf(node);
}

const wireSteps = (node: Node, steps: readonly Step<Source>[]): Step<Argument>[] =>
  steps.map(({ method, args }) => ({ method, args: args.map((each) => wire(node, each)) }));

const branchesOf = ({ plan, entry }: Node): Node[] => entry.parts.map((part) => nodeOf(plan, part));
