import { scopeOf } from '../api/handle.ts';
import type { Entry } from '../container/entry.ts';
import type { Container } from '../container/types/container.ts';
import type { Node } from '../plan/node.ts';
import type { Plan } from '../plan/plan.ts';
import { problemsIn } from '../plan/prepare.ts';
import type { Key } from '../values/plain.ts';
import { distinct } from './ids.ts';
import { coreOf, isRequest, type Service, servicesOf } from './services.ts';
import type { Graph, GraphEdge, GraphNode } from './types.ts';

/**
 * A container's services and what each needs, as JSON-safe data with no service values. Like `check`, it runs no
 * constructor and no factory, and wrong wiring is reported on the nodes, not thrown.
 *
 * @example
 * console.log(formatGraph(graph(app), 'mermaid'));
 */
export function graph(container: Container): Graph {
  const { plan } = scopeOf(container).shape.root;
  const byEntry = servicesOf(plan);
  const services = [...new Set(byEntry.values())];
  const missing = missingIn(services);

  const keys = [...services.map((service) => entryOf(service).key), ...missing.keys()];
  const ids = distinct(keys.map(String));
  const serviceIds = new Map(services.map((service, i) => [service, ids[i] as string]));
  const keyIds = new Map<Key, string>([
    ...Array.from(byEntry, ([entry, service]) => [entry.key, serviceIds.get(service) as string] as const),
    ...Array.from(missing.keys(), (key, i) => [key, ids[services.length + i] as string] as const),
  ]);
  const idOfKey = (key: Key): string => keyIds.get(key) ?? String(key);
  const idOfNode = (node: Node): string => serviceIds.get(byEntry.get(node.entry) as Service) as string;

  const nodes: GraphNode[] = [];
  const edges: GraphEdge[] = [];
  for (const [service, id] of serviceIds) {
    const problems = problemsIn(service.nodes).map((each) => ({ ...each, path: each.path.map(idOfKey) }));
    nodes.push({ id, ...describe(plan, service), problems: unique(problems) });
    for (const edge of unique(service.nodes.flatMap((node) => edgesOf(node, idOfNode, idOfKey)))) {
      edges.push(edge);
    }
  }
  for (const [key, home] of missing) {
    nodes.push({ id: idOfKey(key), ...describeMissing(key, home), problems: [] });
  }
  return { nodes, edges };
}

type Description = Omit<GraphNode, 'id' | 'problems'>;

const entryOf = ({ layers }: Service): Entry => layers[0] as Entry;

const namespaceOf = (prefix: string): string | null => prefix.slice(0, -1) || null;

function describe(plan: Plan, service: Service): Description {
  const entry = entryOf(service);
  const { recipe, deps, lifetime, scope } = coreOf(plan, service);
  return {
    key: String(entry.key),
    // A wrap has nothing of its own inside when a module wraps an input, which is its host's.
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
function missingIn(services: readonly Service[]): Map<Key, string> {
  const nodes = services.flatMap((service) => service.nodes);
  return new Map(nodes.flatMap((node) => unreached(node, 'MISSING').map((key) => [key, node.entry.home])));
}

const unreached = (node: Node, ...codes: string[]): Key[] =>
  node.problems.flatMap(({ code, path }) => (codes.includes(code) ? path : []));

function edgesOf(node: Node, idOfNode: (node: Node) => string, idOfKey: (key: Key) => string): GraphEdge[] {
  const from = idOfNode(node);
  const idsOf = (targets: readonly Node[]): string[] =>
    targets.filter((target) => !(target.entry.inner && idOfNode(target) === from)).map(idOfNode);
  const link = (targets: string[], kind: GraphEdge['kind']): GraphEdge[] =>
    targets.map((to) => ({ from, to, kind }));

  const needed = [...idsOf(node.deps), ...unreached(node, 'MISSING', 'PRIVATE').map(idOfKey)];
  return [
    ...link(needed, isRequest(node) ? 'lazy' : 'direct'),
    ...link(idsOf(node.branches), 'choice'),
    ...link(idsOf(node.lazies), 'lazy'),
  ];
}

const unique = <T>(items: T[]): T[] =>
  items.length > 1 ? [...new Map(items.map((item) => [JSON.stringify(item), item])).values()] : items;
