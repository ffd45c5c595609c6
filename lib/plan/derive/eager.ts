// Chooses the singletons that `start` builds.
import { type Entry, flatten } from '../../container/entry.ts';
import { isSynonym } from '../graph/node.ts';
import { nodeOf } from '../graph/plan.ts';
import type { Node, Plan } from '../graph/state.ts';

/** The singletons that `start` builds. `nodes` are all the nodes of the plan. */
export function eagerNodes(plan: Plan, nodes: readonly Node[]): Node[] {
  const optional = onlyChosen(nodes);
  const isEager = (entry: Entry): boolean =>
    entry.recipe.eager !== false && !optional.has(nodeOf(plan, entry));
  return flatten(plan.table.entries.values(), isEager)
    .map((entry) => nodeOf(plan, entry))
    .filter((node) => node.lifetime === 'singleton');
}

/** The items of choices that nothing else needs, written in place or referred to. They are built only if chosen. */
function onlyChosen(nodes: readonly Node[]): Set<Node> {
  const branches = new Set(nodes.flatMap((node) => node.branches));
  if (branches.size === 0) return branches;
  const isReferral = (node: Node): boolean => branches.has(node) && isSynonym(node);
  const needed = new Set(nodes.flatMap((node) => (isReferral(node) ? [] : [...node.deps, ...node.lazies])));
  const referred = nodes.filter(isReferral).flatMap((node) => node.deps);
  return new Set([...branches, ...referred.filter((node) => !node.recipe.eager && !needed.has(node))]);
}
