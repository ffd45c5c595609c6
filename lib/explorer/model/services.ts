// The graph as linked records, which can be followed in both directions.
import { stepsOfProblems } from '../../inspect/formats/diagram.ts';
import type { Graph, GraphEdge, GraphNode } from '../../types/public/graph.ts';

export interface Service extends GraphNode {
  readonly needs: Link[];
  readonly dependants: Link[];
}

export interface Link {
  readonly from: Service;
  readonly to: Service;
  readonly kind: GraphEdge['kind'];
  /** Whether it lies on the path of a problem. */
  readonly faulty: boolean;
}

export type Services = ReadonlyMap<string, Service>;

export function linkServices({ nodes, edges }: Graph): Services {
  const services = new Map<string, Service>(
    nodes.map((node) => [node.id, { ...node, needs: [], dependants: [] }]),
  );
  const codeAt = stepsOfProblems(nodes);
  for (const edge of edges) {
    const [from, to] = [services.get(edge.from), services.get(edge.to)] as [Service, Service];
    const link = { from, to, kind: edge.kind, faulty: codeAt(edge) !== undefined };
    from.needs.push(link);
    to.dependants.push(link);
  }
  return services;
}

export const needsOf = (service: Service): Service[] => service.needs.map((link) => link.to);

export const dependantsOf = (service: Service): Service[] => service.dependants.map((link) => link.from);
