import { flatten, NONE } from '../container/entry.ts';
import { type Problem, problem, TenonError, under } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { MAX_CHAIN } from '../values/limits.ts';
import { foldConstants } from './constants.ts';
import { checkCaptives, deriveLifetime } from './lifetimes.ts';
import { link } from './link.ts';
import { keysAlong, type Node, needsFirst, report, usedBy } from './node.ts';
import { locate, nodeOf, type Plan } from './plan.ts';
import { explore, postorder, routeTo } from './walk.ts';

/** Plans `root` and all that it reaches. Problems are noted on the nodes, not thrown. */
export function prepare(root: Node): Node {
  if (root.height === 0) prepareAll([root]);
  return root;
}

function prepareAll(roots: Node[]): void {
  const visit = (node: Node): readonly Node[] => {
    if (node.height > 0) return NONE;
    link(node);
    // A lazy starts a walk of its own, so a cycle through one is not a cycle.
    for (const target of node.lazies) roots.push(target);
    return needsFirst(node);
  };
  const reached = postorder(roots, visit, reportCycle);
  const fresh = reached.filter((node) => node.height === 0);
  const settledAreSound = reached.every((node) => node.height === 0 || node.sound);
  fresh.forEach(settle);
  fresh.forEach(checkCaptives);
  if (settledAreSound && !fresh.some(isFlawed)) for (const node of fresh) node.sound = true;
}

/** Works out what follows from a node's dependencies, which are settled before it. */
function settle(node: Node): void {
  let below = 0;
  for (const each of needsFirst(node)) {
    below = Math.max(below, each.height);
    node.dynamic ||= each.dynamic;
  }
  node.dynamic ||= node.live;
  node.height = below + 1;
  if (below === MAX_CHAIN && node.recipe.tag !== 'request') {
    report(
      node,
      problem('LIMIT', [], `${quote(node.key)} starts a chain of more than ${MAX_CHAIN} dependencies.`),
    );
  }
  deriveLifetime(node);
  foldConstants(node);
}

function reportCycle(trail: readonly Node[], from: number): void {
  const node = trail[from] as Node;
  // One cycle for each node is enough to act on, and a dense graph has a vast number.
  if (node.problems.some(({ code }) => code === 'CYCLE')) return;
  const path = keysAlong([...trail.slice(from + 1), node]);
  report(
    node,
    problem(
      'CYCLE',
      path,
      `${quote(node.key)} depends on itself.`,
      'Break the cycle, or close it with lazy().',
    ),
  );
}

const isFlawed = (node: Node): boolean => node.problems.length + node.faults.length > 0;

const flawsOf = (node: Node, route: readonly Node[]): Problem[] =>
  [...node.problems, ...node.faults].map((each) => under(keysAlong(route), each));

/** Plans `root`, and throws if anything that it reaches is wired wrongly. */
export function demandSound(root: Node): Node {
  if (prepare(root).sound) return root;
  const reached = explore([root], (node) => (node.sound ? NONE : usedBy(node)));
  const problems = [...reached.keys()]
    .filter(isFlawed)
    .flatMap((node) => flawsOf(node, routeTo(node, reached)));
  if (problems.length > 0) throw new TenonError(problems);
  for (const node of reached.keys()) node.sound = true;
  return root;
}

/** Plans the whole container, and gives its nodes: those of the table first, in definition order. */
export function allNodes(plan: Plan): Node[] {
  const nodes = flatten(plan.table.entries.values()).map((entry) => nodeOf(plan, entry));
  prepareAll([...nodes]);
  return [...explore(nodes, usedBy).keys()];
}

/** Every problem of the given nodes, each once, with a path that starts where it is. */
export const problemsIn = (nodes: readonly Node[]): Problem[] =>
  nodes
    .filter(isFlawed)
    .flatMap((node) => [...node.problems, ...node.faults].map((each) => under([node.key], each)));

export function isDefined(plan: Plan, key: unknown): boolean {
  // A service is there even if its wiring is wrong. A request for a path, or an external, may find nothing.
  const isFound = (node: Node): boolean =>
    !/^(request|external)$/.test(node.recipe.tag) ||
    (![...prepare(node).problems, ...node.faults].some(
      ({ code }) => code === 'MISSING' || code === 'PRIVATE',
    ) &&
      node.deps.every(isFound));
  try {
    return isFound(locate(plan, key));
  } catch {
    return false;
  }
}
