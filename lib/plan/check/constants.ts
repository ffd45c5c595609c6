// Works out, while planning, the values that need no constructor.
import { type Problem, problem, problemsOf, TenonError } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { evaluate, evaluateAll, leavesOf } from '../graph/argument.ts';
import { hasOwnProblems } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { passKnownNeeds } from '../link/contracts.ts';

const isConstant = (node: Node): unknown => node.constant;

/** Reads paths into constant data, checks needs on constant values, and works out the node's own value if it can. */
export function foldConstants(node: Node): void {
  const { recipe, deps, contracts } = node;
  if (recipe.pure || contracts || deps.some(isConstant)) fold(node);
}

function fold(node: Node): void {
  const { recipe, deps, contracts } = node;
  const values = deps.map((each) => each.constant?.value);

  const bound = contracts?.bindings.map(({ argument }) => argument) ?? [];
  const all = [...node.args, ...node.steps.flatMap((step) => step.args), ...bound];
  for (const leaf of new Set(all.flatMap(leavesOf))) {
    if (leaf.kind === 'path' && deps[leaf.index]?.constant)
      noteValueProblems(node, () => evaluate(leaf, values));
  }
  if (contracts && node.valueProblems.length === 0) {
    noteValueProblems(node, () => values.push(passKnownNeeds(node, values, isConstant)));
  }
  // Only for singletons. `resolve(app, 'config.port')` makes a transient node, since the value may change between
  // calls.
  if (recipe.pure && node.lifetime === 'singleton' && isComputable(node)) {
    noteValueProblems(node, () => (node.constant = { value: compute(node, values) }));
  }
}

export const isComputable = (node: Node): boolean =>
  !hasOwnProblems(node) && node.lazies.length === 0 && !node.live && node.deps.every(isConstant);

export const compute = ({ recipe, args }: Node, values: readonly unknown[]): unknown =>
  recipe.target(...(evaluateAll(args, values) as never[]));

/** Calls `run`. If it throws, adds the error to the value problems of `node`. */
export function noteValueProblems(node: Node, run: () => unknown): void {
  try {
    run();
  } catch (error) {
    const found: readonly Problem[] =
      error instanceof TenonError
        ? problemsOf(error)
        : [problem('BUILD', [], `Reading a value for ${quote(node.key)} threw.`)];
    node.valueProblems = [...node.valueProblems, ...found];
  }
}
