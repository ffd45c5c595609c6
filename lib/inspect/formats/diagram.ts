// Turns a graph into boxes and arrows, so that the Mermaid and DOT formats differ only in their syntax.

import type { Graph, GraphEdge, GraphNode } from '../../types/public/graph.ts';
import { groupBy } from '../../values/plain.ts';
import { hasProblems, hasWarnings, markedCodesOf, printable, traitsOf } from './words.ts';

/** The boxes and arrows to draw. Handles are generated (`n0`, `n1`), so a user's text appears only in labels. */
export interface Diagram {
  readonly groups: readonly DiagramGroup[];
  readonly arrows: readonly DiagramArrow[];
}

/** The boxes of one module. The group of the outermost container has no title. */
export interface DiagramGroup {
  readonly title: string | undefined;
  readonly boxes: readonly DiagramBox[];
}

export interface DiagramBox {
  readonly handle: string;
  readonly label: string;
  readonly look: Look;
  readonly outline: Outline | undefined;
}

export interface DiagramArrow {
  readonly from: string;
  readonly to: string;
  /** Empty for a direct edge that has no problem. */
  readonly label: string;
  readonly dashed: boolean;
  readonly hasProblem: boolean;
}

export type Look = keyof typeof FILLS;

export type Outline = keyof typeof OUTLINES;

export const FILLS = {
  singleton: '#dbeafe',
  scoped: '#dcfce7',
  transient: '#f3e8ff',
  input: '#fef3c7',
  missing: '#ffffff',
};
export const INK = '#1f2937';
export const LINE = '#64748b';
export const OUTLINES = { problem: '#dc2626', warning: '#d97706' };

// Graphviz refuses a string of 16 KB.
const MAX_TEXT = 500;

export function toDiagram({ nodes, edges }: Graph): Diagram {
  const handles = new Map(nodes.map(({ id }, i) => [id, `n${i}`]));
  const handleOf = (id: string): string => handles.get(id) as string;
  const codeAt = stepsOfProblems(nodes);

  const toBox = (node: GraphNode): DiagramBox => ({
    handle: handleOf(node.id),
    label: [node.id, traitsOf(node, String).join(', '), ...markedCodesOf(node)].map(clip).join('\n'),
    look: lookOf(node),
    outline: outlineOf(node),
  });

  function toArrow({ from, to, kind }: GraphEdge): DiagramArrow {
    const code = codeAt({ from, to });
    const label = [kind !== 'direct' && kind, code].filter(Boolean).join(', ');
    return {
      from: handleOf(from),
      to: handleOf(to),
      label,
      dashed: kind !== 'direct',
      hasProblem: Boolean(code),
    };
  }

  const groups = Array.from(
    groupBy(nodes, (node) => node.namespace),
    ([name, members]) => ({ title: name ? clip(`module ${name}`) : undefined, boxes: members.map(toBox) }),
  );
  return { groups, arrows: edges.map(toArrow) };
}

export const lookOf = ({ kind, lifetime }: GraphNode): Look =>
  kind === 'input' ? kind : (lifetime ?? 'missing');

export function outlineOf(node: GraphNode): Outline | undefined {
  if (hasProblems(node) || node.kind === 'missing') return 'problem';
  return hasWarnings(node) ? 'warning' : undefined;
}

const step = (from: string, to: string): string => JSON.stringify([from, to]);

/** Returns a lookup from an edge to the code of the problem whose path goes along that edge, if there is one. */
export function stepsOfProblems(
  nodes: readonly GraphNode[],
): (edge: Omit<GraphEdge, 'kind'>) => string | undefined {
  const problems = nodes.flatMap((node) => node.problems);
  const codes = new Map(
    problems.flatMap(({ code, path }) => path.slice(1).map((to, i) => [step(path[i] as string, to), code])),
  );
  return ({ from, to }) => codes.get(step(from, to));
}

const clip = (text: string): string =>
  printable(text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text);
