// Writes a graph as an indented tree for a terminal.
import { postorder } from '../../plan/graph/walk.ts';
import type { Graph, GraphEdge, GraphNode } from '../../types/public/graph.ts';
import { groupBy } from '../../values/plain.ts';
import { type Highlight, markedCodesOf, printable, traitsOf } from './words.ts';

// Indentation makes the text grow with the square of a chain's length, so a deeper branch starts a new tree.
const MAX_DEPTH = 20;

export function toTree({ nodes, edges }: Graph, highlight?: Highlight): string[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const outgoing = groupBy(edges, (edge) => edge.from);
  const lines: string[] = [];
  const expanded = new Set<string>();
  const postponed: string[] = [];

  function print(id: string, lead: string, indent: string, depth: number): void {
    const below = outgoing.get(id) ?? [];
    const line = lead + describeNode(byId.get(id) as GraphNode, highlight);
    if (below.length > 0 && expanded.has(id)) return void lines.push(`${line} (see above)`);
    if (below.length > 0 && depth === MAX_DEPTH) {
      postponed.push(id);
      return void lines.push(`${line} (see below)`);
    }
    expanded.add(id);
    lines.push(line);
    below.forEach((edge, i) => {
      const [branch, rail] = i < below.length - 1 ? ['├─ ', '│  '] : ['└─ ', '   '];
      print(edge.to, indent + branch + prefixOf(edge), indent + rail, depth + 1);
    });
  }

  for (const root of rootsOf([...byId.keys()], edges, outgoing)) {
    for (postponed.push(root); postponed.length > 0; ) {
      const id = postponed.pop() as string;
      if (!expanded.has(id)) print(id, '', '', 0);
    }
  }
  return lines;
}

/**
 * The ids to start a tree from. First come the nodes that nothing needs. A cycle may have no such node above it, so
 * all nodes follow, each before its dependencies.
 */
function rootsOf(ids: string[], edges: readonly GraphEdge[], outgoing: Map<string, GraphEdge[]>): string[] {
  const needed = new Set(edges.map((edge) => edge.to));
  const dependantsLast = postorder(ids, (id) => outgoing.get(id)?.map((edge) => edge.to) ?? []);
  return [...ids.filter((id) => !needed.has(id)), ...dependantsLast.reverse()];
}

const prefixOf = ({ kind }: GraphEdge): string => (kind === 'direct' ? '' : `${kind}: `);

function describeNode(node: GraphNode, highlight?: Highlight): string {
  const traits = traitsOf(node, name);
  if (node.namespace) traits.push(`module ${name(node.namespace)}`);
  return [name(node.id), `[${traits.join(', ')}]`, ...markedCodesOf(node, highlight)].join(' ');
}

/** Puts quotes around a name that could be mistaken for the tree's own lines or marks. */
const name = (text: string): string =>
  /^[\p{L}\p{M}\p{N}_$@./()[\]-]+( #\d+)?$/u.test(text) ? text : printable(JSON.stringify(text));
