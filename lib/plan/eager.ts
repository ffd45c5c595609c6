import { type Entry, flatten } from '../container/entry.ts';
import type { Node } from './node.ts';
import { nodeOf, type Plan } from './plan.ts';

/** Whether `node` only hands on another service, whole. */
export const isSynonym = ({ recipe, args }: Node): boolean =>
  recipe.tag === 'external' || (recipe.tag === 'alias' && args[0]?.kind === 'dependency');

/** The singletons that `start` builds. `nodes` are all the nodes of the plan. */
export function eagerNodes(plan: Plan, nodes: readonly Node[]): Node[] {
  // An item of a choice, written in place or referred to, is built only if it is chosen.
  const branches = nodes.flatMap((node) => node.branches);
  const referred = branches.filter(isSynonym).flatMap((node) => node.deps);
  const optional = new Set([...branches, ...referred.filter(({ recipe }) => !recipe.eager)]);
  const isEager = (entry: Entry): boolean =>
    entry.recipe.eager !== false && !optional.has(nodeOf(plan, entry));
  return flatten(plan.table.entries.values(), isEager)
    .map((entry) => nodeOf(plan, entry))
    .filter((node) => node.lifetime === 'singleton');
}
