// Groups the nodes of a plan by the service that they belong to.
import type { Entry } from '../container/entry.ts';
import { findOutside } from '../container/lookup.ts';
import { allNodes } from '../plan/check/prepare.ts';
import { isRequest, isWork } from '../plan/graph/node.ts';
import { nodeOf } from '../plan/graph/plan.ts';
import type { Node, Plan } from '../plan/graph/state.ts';

/** One service, as a user sees it. The plan may have several nodes for it, such as one for each wrap. */
export interface PlannedService {
  /** The service's entries from the outside in: each wrap or filled external, and last the definition itself. */
  readonly layers: Entry[];
  /** The prefix of the service's module. A nested definition has the prefix of the definition around it. */
  readonly mount: string;
  readonly nodes: Node[];
}

/** Plans the whole container, and gives the service of each entry, in definition order. */
export function servicesByEntry(plan: Plan): Map<Entry, PlannedService> {
  const { entries } = plan.table;
  const services = new Map<Entry, PlannedService>();
  const sharedInputs = new Map<Entry, Entry>();

  function add(entry: Entry, outer?: PlannedService): void {
    const { input } = entry.recipe;
    const shared = input && findOutside(plan.table, entry.home, input.name);
    if (shared) return void sharedInputs.set(entry, shared.entry);
    const service =
      outer && entry.inner ? outer : { layers: [], mount: outer?.mount ?? entry.mount, nodes: [] };
    service.layers.push(entry);
    services.set(entry, service);
    for (const part of entry.parts) add(part, service);
  }

  const nodes = allNodes(plan);
  for (const entry of entries.values()) add(entry);
  for (let [entry, host] of sharedInputs) {
    while (!services.has(host)) host = sharedInputs.get(host) as Entry;
    services.set(entry, services.get(host) as PlannedService);
  }
  // A node is listed after the node that first reached it. So the request behind a lazy reference already has its
  // service when this loop gets to it.
  for (const node of nodes) {
    if (!services.has(node.entry)) add(node.entry);
    const service = services.get(node.entry) as PlannedService;
    service.nodes.push(node);
    for (const target of node.lazies)
      if (isRequest(target) || isWork(target)) services.set(target.entry, service);
  }
  return services;
}

/** The node of the definition itself, under any wraps. */
export const innermostNodeOf = (plan: Plan, { layers }: PlannedService): Node =>
  nodeOf(plan, layers.at(-1) as Entry);

export const entryOf = ({ layers }: PlannedService): Entry => layers[0] as Entry;
