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

/**
 * Gives the parent's node if the parent, or a scope around the child, keeps the instance. Other entries are planned
 * anew.
 */
function inheritedNode(parent: Plan, open: readonly string[], entry: Entry): Node | undefined {
  const node = prepare(nodeOf(parent, entry));
  const { tag, input, lifetime } = node.recipe;
  if (input) return node;
  // Planned anew: an alias, which has no instance to share; `asContainer`, which must give the child; and a list with a
  // missing item, which the child may define.
  if (tag === 'alias' || tag === 'external' || isOfContainer(node) || (!lifetime && node.problems.length > 0))
    return undefined;
  return node.lifetime === 'singleton' || (node.scope && open.includes(node.scope)) ? node : undefined;
}

/** Refuses to shadow `db` if the child shares a `repo` that needs it: `repo` would go on using the parent's `db`. */
function refuseStale(plan: Plan, shadowed: ReadonlySet<Entry>): void {
  const shared = flatten(plan.table.entries.values()).flatMap((entry) => plan.inherited?.(entry) ?? []);
  // A name that only a body reads is refused only in a strict container, since the live object allows such a read.
  const uses = plan.table.options.strict ? usedBy : listedBy;
  // Stop at a handler's work: the parent's handler goes on opening scopes of the parent, so nothing there is stale.
  const reached = explore(shared, (node) => (isWork(node) ? [] : uses(node)));
  // Compare entries, not nodes: a parent and its child each have their own node for a transient.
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
