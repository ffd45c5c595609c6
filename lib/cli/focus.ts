// Narrows a graph to one service, for --focus.
import { quote, suggest } from '../errors/words.ts';
import { explore } from '../plan/graph/walk.ts';
import type { Graph } from '../types/public/graph.ts';
import { groupBy } from '../values/plain.ts';
import { WrongCall } from './call.ts';

/** Keeps the service `id`, with its dependencies and its dependants at any distance. */
export function focus({ nodes, edges }: Graph, id: string): Graph {
  const ids = nodes.map((node) => node.id);
  if (!ids.includes(id)) throw new WrongCall(`There is no ${quote(id)} to focus on.`, suggest(id, ids));

  function follow(near: 'from' | 'to', far: 'from' | 'to'): Map<string, unknown> {
    const groups = groupBy(edges, (edge) => edge[near]);
    return explore([id], (at) => groups.get(at)?.map((edge) => edge[far]) ?? []);
  }

  const [needs, dependants] = [follow('from', 'to'), follow('to', 'from')];
  return {
    nodes: nodes.filter((node) => needs.has(node.id) || dependants.has(node.id)),
    edges: edges.filter(({ from, to }) => needs.has(from) || dependants.has(to)),
  };
}
