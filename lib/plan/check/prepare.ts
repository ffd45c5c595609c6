// Plans a node and all that it reaches, and gathers the problems that were found.
import { flatten } from '../../container/entry.ts';
import { type Problem, problem, TenonError, under } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { MAX_CHAIN } from '../../values/limits.ts';
import { NONE } from '../../values/plain.ts';
import {
  allProblemsOf,
  hasOwnProblems,
  isRequest,
  keysAlong,
  needsFirst,
  report,
  usedBy,
} from '../graph/node.ts';
import { nodeOf, nodeOfKey } from '../graph/plan.ts';
import type { Node, Plan } from '../graph/state.ts';
import { explore, postorder, routeTo, type Visit } from '../graph/walk.ts';
import { link } from '../link/node.ts';
import { chooseAhead } from './choice.ts';
import { foldConstants } from './constants.ts';
import { checkCaptives, deriveLifetime } from './lifetimes.ts';

/** Plans `root` and all that it reaches. Problems are noted on the nodes, not thrown. */
export function prepare(root: Node): Node {
  if (isFresh(root)) prepareAll([root]);
  return root;
}

function prepareAll(roots: Node[]): void {
  const fresh = postorder(roots, linkFresh, reportCycle);
  const restsOnSound = fresh.every(usesOnlySound);
  fresh.forEach(deriveFromDependencies);
  fresh.forEach(checkCaptives);
  fresh.forEach(finishPlanning);
  if (restsOnSound && !fresh.some(hasOwnProblems)) fresh.forEach(markSound);
}

/** Links a node, and gives the unplanned nodes that must be planned before it. */
function linkFresh(node: Node, roots: Node[]): readonly Node[] {
  link(node);
  // The target of a lazy starts its own walk, so a cycle through a lazy is not reported.
  if (node.lazies.length > 0) for (const target of node.lazies.filter(isFresh)) roots.push(target);
  const before = needsFirst(node);
  return before.some(isFresh) ? before.filter(isFresh) : NONE;
}

const usesOnlySound = (node: Node): boolean => usedBy(node).every(isFreshOrSound);
const isFresh = (node: Node): boolean => node.height === 0;
const isFreshOrSound = (node: Node): boolean => node.height === 0 || node.sound;

function finishPlanning(node: Node): void {
  node.recipe.finishPlanning?.(node as never);
}

function markSound(node: Node): void {
  node.sound = true;
}

/** Works out a node's height, lifetime and constant value. Its dependencies have been through here already. */
function deriveFromDependencies(node: Node): void {
  const below = needsFirst(node).reduce(highest, 0);
  node.height = below + 1;
  if (below === MAX_CHAIN && !isRequest(node)) {
    report(
      node,
      problem('LIMIT', [], `${quote(node.key)} starts a chain of more than ${MAX_CHAIN} dependencies.`),
    );
  }
  deriveLifetime(node);
  node.reachesLiveObject = node.live || needsFirst(node).some(reachesLiveObject);
  foldConstants(node);
  if (node.recipe.call === 'choose') chooseAhead(node);
}

const reachesLiveObject = (node: Node): boolean => node.reachesLiveObject;
const highest = (height: number, node: Node): number => Math.max(height, node.height);

function reportCycle(node: Node, from: Visit<Node>): void {
  // One cycle for each node is enough to act on, and a dense graph has a vast number.
  if (node.problems.some(({ code }) => code === 'CYCLE')) return;
  const route = [node];
  for (let at = from; at.item !== node; at = at.from as Visit<Node>) route.push(at.item);
  const path = keysAlong(route.reverse());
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

const problemsAlong = (node: Node, route: readonly Node[]): Problem[] =>
  allProblemsOf(node).map((each) => under(keysAlong(route), each));

/** Plans `root`, and throws the problems of every node that it reaches. */
export function demandSound(root: Node): Node {
  if (prepare(root).sound) return root;
  const reached = explore([root], (node) => (node.sound ? NONE : usedBy(node)));
  const problems = [...reached.keys()]
    .filter(hasOwnProblems)
    .flatMap((node) => problemsAlong(node, routeTo(node, reached)));
  if (problems.length > 0) throw new TenonError(problems);
  for (const node of reached.keys()) markSound(node);
  return root;
}

/** Plans the whole container, and gives its nodes: those of the table first, in definition order. */
export function allNodes(plan: Plan): Node[] {
  const nodes = flatten(plan.table.entries.values()).map((entry) => nodeOf(plan, entry));
  prepareAll(nodes.filter(isFresh));
  return [...explore(nodes, usedBy).keys()];
}

/** Every problem of the given nodes, once each. Each path starts at the node that has the problem. */
export const problemsIn = (nodes: readonly Node[]): Problem[] =>
  nodes.filter(hasOwnProblems).flatMap((node) => allProblemsOf(node).map((each) => under([node.key], each)));

export function isDefined(plan: Plan, key: unknown): boolean {
  // A service is defined even if its wiring is wrong. Only a path or an external may turn out to find nothing.
  const isFound = (node: Node): boolean =>
    !(isRequest(node) || node.recipe.tag === 'external') ||
    (!allProblemsOf(prepare(node)).some(({ code }) => code === 'MISSING' || code === 'PRIVATE') &&
      node.deps.every(isFound));
  try {
    return isFound(nodeOfKey(plan, key));
  } catch {
    return false;
  }
}
