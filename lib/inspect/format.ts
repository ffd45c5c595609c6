// `formatGraph`: checks its arguments, and hands the graph to a format.
import { failure } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import type { Graph, GraphFormat } from '../types/public/graph.ts';
import { isObject } from '../values/plain.ts';
import { toDot } from './formats/dot.ts';
import { toMermaid } from './formats/mermaid.ts';
import { toTree } from './formats/tree.ts';

const FORMATS = { tree: toTree, mermaid: toMermaid, dot: toDot };

/**
 * Draws the result of `graph`, with lifetimes, modules and problems marked: as a tree for a terminal (the default), as a
 * Mermaid flowchart, or in Graphviz's DOT. To draw a part, filter `nodes`: edges to absent nodes are left out.
 *
 * @example
 * console.log(formatGraph(graph(app)));
 */
export function formatGraph(graph: Graph, format: GraphFormat = 'tree'): string {
  if (!isGraph(graph)) {
    const what = `formatGraph needs a graph's nodes and edges, but got ${typeOf(graph)} without them.`;
    throw failure('DEFINITION', [], what, 'Pass it graph(container).');
  }
  if (typeof format !== 'string' || !Object.hasOwn(FORMATS, format)) {
    const known = Object.keys(FORMATS);
    const what = `formatGraph has no format ${typeof format === 'string' ? quote(format) : `for ${typeOf(format)}`}.`;
    throw failure('DEFINITION', [], what, suggest(format, known) ?? `It takes ${known.join(', ')}.`);
  }
  return FORMATS[format](withoutLooseEdges(graph)).join('\n');
}

/** Leaves out each edge that starts or ends at a node which is not in the graph. */
export function withoutLooseEdges({ nodes, edges }: Graph): Graph {
  const ids = new Set(nodes.map(({ id }) => id));
  return { nodes, edges: edges.filter(({ from, to }) => ids.has(from) && ids.has(to)) };
}

const isNode = (node: unknown): boolean =>
  isObject(node) &&
  typeof node.id === 'string' &&
  [node.tags, node.problems, node.warnings ?? []].every(Array.isArray);

const isGraph = (graph: unknown): boolean =>
  isObject(graph) &&
  Array.isArray(graph.nodes) &&
  Array.isArray(graph.edges) &&
  graph.nodes.every(isNode) &&
  graph.edges.every(isObject);
