import { NONE } from '../container/entry.ts';
import { type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { evaluate, evaluateAll, leavesOf } from './argument.ts';
import { passKnownNeeds } from './contracts.ts';
import { isFlawed, type Node, needsFirst } from './node.ts';

const isConstant = (node: Node): unknown => node.constant;

/** Does now whatever needs no constructor: reads paths into data, checks needs on values, works out constants. */
export function foldConstants(node: Node): void {
  const { recipe, deps, contracts } = node;
  const mayFold = recipe.pure || recipe.call === 'choose';
  if (mayFold || contracts || deps.some(isConstant)) fold(node);
}

function fold(node: Node): void {
  const { recipe, deps, contracts } = node;
  const values = deps.map((each) => each.constant?.value);

  const bound = contracts?.bindings.map(({ argument }) => argument) ?? [];
  const all = [...node.args, ...node.steps.flatMap((step) => step.args), ...bound];
  for (const leaf of new Set(all.flatMap(leavesOf))) {
    if (leaf.kind === 'path' && deps[leaf.index]?.constant) attempt(node, () => evaluate(leaf, values));
  }
  if (contracts && node.faults.length === 0) {
    attempt(node, () => values.push(passKnownNeeds(node, values, isConstant)));
  }
  if (isFlawed(node) || node.lazies.length > 0 || node.live || !deps.every(isConstant)) return;

  const run = (): unknown => recipe.target(...(evaluateAll(node.args, values) as never[]));
  // A path that a caller asks for is transient: it is read anew each time, since a value may change.
  if (recipe.pure && node.lifetime === 'singleton') attempt(node, () => (node.constant = { value: run() }));
  else if (recipe.call === 'choose') {
    attempt(node, () => {
      const chosen = run();
      node.branches.filter((_, i) => i !== chosen).forEach(forgive);
    });
  }
}

/** The settings of an item that was not chosen may well be absent. Its wiring must still be right. */
function forgive(part: Node): void {
  part.faults = NONE;
  needsFirst(part)
    .filter((each) => part.entry.parts.includes(each.entry))
    .forEach(forgive);
}

function attempt(node: Node, run: () => unknown): void {
  try {
    run();
  } catch (error) {
    const found: readonly Problem[] =
      error instanceof TenonError
        ? problemsOf(error)
        : [problem('BUILD', [], `Reading a value for ${quote(node.key)} threw.`)];
    node.faults = [...node.faults, ...found];
  }
}
