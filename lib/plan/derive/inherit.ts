// The plan of a child container, which shares its parent's singletons.
import { type Entry, flatten } from '../../container/entry.ts';
import type { Table } from '../../container/table.ts';
import { problem, TenonError } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { prepare } from '../check/prepare.ts';
import { isOfContainer, isWork, keysAlong, listedBy, usedBy } from '../graph/node.ts';
import { createPlan, nodeOf } from '../graph/plan.ts';
import type { Node, Plan } from '../graph/state.ts';
import { explore, routeTo } from '../graph/walk.ts';

/** `open` holds the names of the scopes around the child. */
export function createChildPlan(parent: Plan, table: Table, open: readonly string[]): Plan {
  const changed = [...table.entries.values()].filter(
    (entry) => entry !== parent.table.entries.get(entry.key),
  );
  const own = new Set(flatten(changed));
  const plan = createPlan(
    table,
    (entry) => (own.has(entry) ? undefined : inheritedNode(parent, open, entry)),
    open,
  );
  const shadowed = changed.flatMap((entry) => parent.table.entries.get(entry.key) ?? []);
  if (shadowed.length > 0) refuseStale(plan, new Set(shadowed));
  return plan;
}

/** The parent's own node, for whatever the parent or a scope around the child keeps. The rest is planned anew. */
function inheritedNode(parent: Plan, open: readonly string[], entry: Entry): Node | undefined {
  const node = prepare(nodeOf(parent, entry));
  const { tag, input, lifetime } = node.recipe;
  if (input) return node;
  // An alias has no instance to share, the container is now the child, and a list that lacks an item may find it in the child.
  if (tag === 'alias' || tag === 'external' || isOfContainer(node) || (!lifetime && node.problems.length > 0))
    return undefined;
  return node.lifetime === 'singleton' || (node.scope && open.includes(node.scope)) ? node : undefined;
}

/** A shared service would go on using the parent's version of a shadowed name, which nobody expects. */
function refuseStale(plan: Plan, shadowed: ReadonlySet<Entry>): void {
  const shared = flatten(plan.table.entries.values()).flatMap((entry) => plan.inherited?.(entry) ?? []);
  // What a body reads is refused only in a strict container, since the live object allows it.
  const uses = plan.table.options.strict ? usedBy : listedBy;
  // A parent's worker goes on opening scopes of the parent, through a handler as through the container.
  const reached = explore(shared, (node) => (isWork(node) ? [] : uses(node)));
  // By entry, since each generation has a node of its own for a transient.
  const problems = [...reached.keys()]
    .filter((node) => shadowed.has(node.entry))
    .map((node) => {
      const route = routeTo(node, reached);
      const holder = quote((route[0] as Node).key);
      const what = `A child cannot shadow ${quote(node.key)}: it shares ${holder} with its parent, and that needs it.`;
      return problem('CAPTIVE', keysAlong(route), what, 'Use override, which builds everything anew.');
    });
  if (problems.length > 0) throw new TenonError(problems);
}
