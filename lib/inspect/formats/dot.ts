// Writes a diagram in Graphviz's DOT.
import type { Graph } from '../../types/public/graph.ts';
import {
  type DiagramArrow,
  type DiagramBox,
  type DiagramGroup,
  FILLS,
  INK,
  LINE,
  type Look,
  OUTLINES,
  type Outline,
  toDiagram,
} from './diagram.ts';

const SHAPES: Record<Look, string> = {
  singleton: 'shape=box, style=filled',
  scoped: 'shape=ellipse, style=filled, margin=0.04',
  transient: 'shape=hexagon, style=filled, margin=0.02',
  input: 'shape=parallelogram, style=filled, margin=0',
  missing: 'shape=note, style="filled,dashed"',
};

export function toDot(graph: Graph): string[] {
  const { groups, arrows } = toDiagram(graph);
  const pen = `fontname=Helvetica, fontcolor="${INK}", color="${LINE}"`;
  const body = [
    `graph [rankdir=LR, ${pen}];`,
    `node [fontsize=12, ${pen}];`,
    `edge [fontsize=10, ${pen}];`,
    ...groups.flatMap(drawGroup),
    ...arrows.map(drawArrow),
  ];
  return ['digraph tenon {', ...body.map(indent), '}'];
}

const indent = (line: string): string => `  ${line}`;

function drawGroup({ title, boxes }: DiagramGroup, index: number): string[] {
  const lines = boxes.map(drawBox);
  if (!title) return lines;
  return [`subgraph cluster_${index} {`, ...[`label=${quoted(title)};`, ...lines].map(indent), '}'];
}

const drawBox = ({ handle, label, look, outline }: DiagramBox): string =>
  statement(handle, [
    `label=${quoted(label)}`,
    SHAPES[look],
    `fillcolor="${FILLS[look]}"`,
    outline !== undefined && thick(outline),
  ]);

const drawArrow = ({ from, to, label, dashed, hasProblem }: DiagramArrow): string =>
  statement(`${from} -> ${to}`, [
    label && `label=${quoted(label)}`,
    dashed && 'style=dashed',
    hasProblem && thick('problem'),
  ]);

const thick = (outline: Outline): string => `color="${OUTLINES[outline]}", penwidth=2.5`;

function statement(subject: string, attributes: (string | false)[]): string {
  const list = attributes.filter(Boolean).join(', ');
  return list ? `${subject} [${list}];` : `${subject};`;
}

// Graphviz reads HTML entities even in a plain label, so `&` is escaped. DOT escapes `\`, `"` and a line break in the
// same way as JSON.
const quoted = (text: string): string => JSON.stringify(text.replaceAll('&', '&amp;'));
