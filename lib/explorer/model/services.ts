// The graph as linked records, which can be followed in both directions.
import { stepsOfProblems } from '../../inspect/formats/diagram.ts';
import type { Graph, GraphEdge, GraphNode } from '../../types/public/graph.ts';

export interface LinkedService extends GraphNode {
  readonly needs: ServiceLink[];
  readonly dependants: ServiceLink[];
}

export interface ServiceLink {
  readonly from: LinkedService;
  readonly to: LinkedService;
  readonly kind: GraphEdge['kind'];
  /** True if the link is on the path of a problem. */
  readonly hasProblem: boolean;
}

export type ServicesById = ReadonlyMap<string, LinkedService>;

export function linkServices({ nodes, edges }: Graph): ServicesById {
  const services = new Map<string, LinkedService>(
    nodes.map((node) => [node.id, { ...node, needs: [], dependants: [] }]),
  );
  const codeAt = stepsOfProblems(nodes);
  for (const edge of edges) {
    const [from, to] = [services.get(edge.from), services.get(edge.to)] as [LinkedService, LinkedService];
    const link = { from, to, kind: edge.kind, hasProblem: codeAt(edge) !== undefined };
    from.needs.push(link);
    to.dependants.push(link);
  }
  return services;
}

export const dependenciesOf = (service: LinkedService): LinkedService[] =>
  service.needs.map((link) => link.to);

export const dependantsOf = (service: LinkedService): LinkedService[] =>
  service.dependants.map((link) => link.from);
