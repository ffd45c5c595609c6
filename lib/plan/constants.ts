import { NONE } from '../container/entry.ts';
import { type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Needs } from '../needs/types.ts';
import { unwrap } from '../needs/write.ts';
import type { Fields, Key } from '../values/plain.ts';
import { type Argument, evaluate, evaluateAll, leavesOf } from './argument.ts';
import { type Contracts, type Node, needsFirst } from './node.ts';

/** Checks the needs called `names` against `values`, and gives what is to be injected for each. */
export function passNeeds(
  { gate, needs, args, beforeCall }: Contracts,
  names: readonly Key[],
  values: readonly unknown[],
  read = evaluate,
): Fields {
  const pick = <T>(value: (name: Key) => T): Record<Key, T> =>
    Object.fromEntries(names.map((name) => [name, value(name)])) as never;
  return gate.pass(
    pick((name) => needs[name]) as Needs,
    pick((name) => {
      const value = read(args.get(name) as Argument, values);
      return beforeCall ? value : unwrap(value);
    }),
  );
}

/** Whether every value inside `argument` is a constant or comes from a dependency that `isReady`. */
export const isKnown = (node: Node, argument: Argument, isReady: (node: Node) => unknown): boolean =>
  leavesOf(argument).every((leaf) =>
    'index' in leaf ? isReady(node.deps[leaf.index] as Node) : leaf.kind === 'constant',
  );

const isConstant = (node: Node): unknown => node.constant;

/** Does now whatever needs no constructor: reads paths into data, checks needs on values, works out constants. */
export function foldConstants(node: Node): void {
  const { recipe, deps, contracts } = node;
  if (
    node.problems.length > 0 ||
    !(recipe.pure || contracts || deps.some(isConstant) || node.branches.length > 0)
  )
    return;
  const values = deps.map((each) => each.constant?.value);
  const knows = (argument: Argument): boolean => isKnown(node, argument, isConstant);

  const all = [...node.args, ...node.steps.flatMap((step) => step.args), ...(contracts?.args.values() ?? [])];
  for (const leaf of new Set(all.flatMap(leavesOf))) {
    if (leaf.kind === 'path' && knows(leaf)) attempt(node, () => evaluate(leaf, values));
  }
  if (contracts && node.faults.length === 0) {
    const names = [...contracts.args].filter(([, argument]) => knows(argument)).map(([name]) => name);
    attempt(node, () => values.push(passNeeds(contracts, names, values)));
  }
  if (node.faults.length > 0 || node.lazies.length > 0 || node.live || !deps.every(isConstant)) return;

  const run = (): unknown => recipe.target(...(evaluateAll(node.args, values) as never[]));
  if (recipe.pure) attempt(node, () => (node.constant = { value: run() }));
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
