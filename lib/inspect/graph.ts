// `graph`: describes a container's plan as plain data.
import { planOf } from '../api/handle.ts';
import { isRequest, isWork } from '../plan/graph/node.ts';
import type { Node, Plan } from '../plan/graph/state.ts';
import { lateTargetsOf } from '../plan/unsure/late-reads.ts';
import { problemsAndWarningsIn } from '../plan/unsure/rules.ts';
import type { Container } from '../types/public/container.ts';
import type { Graph, GraphEdge, GraphNode } from '../types/public/graph.ts';
import type { Key } from '../values/plain.ts';
import { assignIds, type Ids } from './ids.ts';
import { entryOf, innermostNodeOf, type PlannedService, servicesByEntry } from './services.ts';

/**
 * A container's services and what each needs, as JSON-safe data with no service values. Like `check`, it runs no
 * constructor and no factory, and wrong wiring is reported on the nodes, not thrown.
 *
 * @example
 * console.log(formatGraph(graph(app), 'mermaid'));
 */
export function graph(container: Container): Graph {
  const plan = planOf(container);
  const byEntry = servicesByEntry(plan);
  const services = [...new Set(byEntry.values())];
  const missing = missingIn(services);
  const ids = assignIds(byEntry, [...missing.keys()]);

  const defined = services.map((service) => ({
    id: ids.ofService(service),
    ...describeService(plan, service),
    ...problemsAndWarningsOf(service, ids, plan.table.options.strict),
  }));
  const absent = Array.from(missing, ([key, home]) => ({
    id: ids.ofMissing(key),
    ...describeMissing(key, home),
    problems: [],
  }));
  const edges = services.flatMap(({ nodes }) => unique(nodes.flatMap((node) => edgesOf(node, ids))));
  return { nodes: [...defined, ...absent], edges };
}

type Description = Omit<GraphNode, 'id' | 'problems'>;

const namespaceOf = (prefix: string): string | null => prefix.slice(0, -1) || null;

function describeService(plan: Plan, service: PlannedService): Description {
  const entry = entryOf(service);
  const { recipe, deps, lifetime, scope } = innermostNodeOf(plan, service);
  return {
    key: String(entry.key),
    // The innermost node is a wrap only when a module wraps an input. That input belongs to the module's host.
    kind: recipe.tag === 'wrap' ? 'alias' : (recipe.tag as GraphNode['kind']),
    lifetime: recipe.tag === 'external' && deps.length === 0 ? null : lifetime,
    scope: scope || null,
    namespace: namespaceOf(service.mount),
    private: entry.private,
    tags: [...new Set(entry.tags)],
    wraps: service.layers.filter((layer) => layer.recipe.tag === 'wrap').length,
    dynamic: service.nodes.some((node) => node.live),
  };
}

const describeMissing = (key: Key, home: string): Description => ({
  key: String(key),
  kind: 'missing',
  lifetime: null,
  scope: null,
  namespace: namespaceOf(home),
  private: false,
  tags: [],
  wraps: 0,
  dynamic: false,
});

/** The names that are needed but not defined, each with the prefix that it was looked up under. */
function missingIn(services: readonly PlannedService[]): Map<Key, string> {
  const nodes = services.flatMap((service) => service.nodes);
  return new Map(nodes.flatMap((node) => unreached(node, 'MISSING').map((key) => [key, node.entry.home])));
}

const unreached = (node: Node, why: 'MISSING' | 'PRIVATE'): Key[] =>
  node.problems.flatMap(({ code, path }) => (code === why ? path : []));

function problemsAndWarningsOf(
  service: PlannedService,
  ids: Ids,
  strict?: boolean,
): Pick<GraphNode, 'problems' | 'warnings'> {
  const found = problemsAndWarningsIn(service.nodes, true).map(({ code, path, message }) => {
    const rest = path.slice(1).map(code === 'MISSING' ? ids.ofMissing : ids.ofDefined);
    return { code, path: [ids.ofService(service), ...rest], message };
  });
  const all = unique(found);
  const warnings = strict ? [] : all.filter(({ code }) => code === 'UNSURE');
  const problems = all.filter((each) => !warnings.includes(each));
  return warnings.length > 0 ? { problems, warnings } : { problems };
}

function edgesOf(node: Node, ids: Ids): GraphEdge[] {
  const from = ids.ofNode(node);
  const idsOf = (targets: readonly Node[]): string[] =>
    targets.filter((target) => !(target.entry.inner && ids.ofNode(target) === from)).map(ids.ofNode);
  const link = (targets: string[], kind: GraphEdge['kind']): GraphEdge[] =>
    targets.map((to) => ({ from, to, kind }));

  const needed = [
    ...idsOf(node.deps),
    ...unreached(node, 'MISSING').map(ids.ofMissing),
    ...unreached(node, 'PRIVATE').map(ids.ofDefined),
  ];
  return [
    ...link(needed, isRequest(node) || isWork(node) ? 'lazy' : 'direct'),
    ...link(idsOf(node.branches), 'choice'),
    ...link(idsOf(node.lazies), 'lazy'),
    ...link(idsOf(lateTargetsOf(node).filter(ids.has)), 'lazy'),
  ];
}

const unique = <T>(items: T[]): T[] =>
  items.length > 1 ? [...new Map(items.map((item) => [JSON.stringify(item), item])).values()] : items;
