// Does while planning whatever needs no constructor.
import { type Problem, problem, problemsOf, TenonError } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { evaluate, evaluateAll, leavesOf } from '../graph/argument.ts';
import { hasProblems } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { passKnownNeeds } from '../link/contracts.ts';

const isConstant = (node: Node): unknown => node.constant;

/** Does now whatever needs no constructor: reads paths into data, checks needs on values, works out constants. */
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
  // A path that a caller asks for is transient: it is read anew each time, since a value may change.
  if (recipe.pure && node.lifetime === 'singleton' && isComputable(node)) {
    noteValueProblems(node, () => (node.constant = { value: compute(node, values) }));
  }
}

export const isComputable = (node: Node): boolean =>
  !hasProblems(node) && node.lazies.length === 0 && !node.live && node.deps.every(isConstant);

export const compute = ({ recipe, args }: Node, values: readonly unknown[]): unknown =>
  recipe.target(...(evaluateAll(args, values) as never[]));

/** Notes what `run` throws among the faults of `node`. */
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
