// Writes a diagram as a Mermaid flowchart.

import type { Graph } from '../../types/public/graph.ts';
import { groupBy } from '../../values/plain.ts';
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

const SHAPES: Record<Look, readonly [open: string, close: string]> = {
  singleton: ['[', ']'],
  scoped: ['([', '])'],
  transient: ['{{', '}}'],
  input: ['[/', '/]'],
  missing: ['>', ']'],
};

export function toMermaid(graph: Graph): string[] {
  const { groups, arrows } = toDiagram(graph);
  const boxes = groups.flatMap((group) => group.boxes);
  const problemArrows = arrows.flatMap((arrow, i) => (arrow.hasProblem ? i : []));
  const body = [
    ...groups.flatMap(drawGroup),
    ...arrows.map(drawArrow),
    ...[...groupBy(boxes, (box) => box.look)].flatMap(([look, members]) =>
      paint(look, `fill:${FILLS[look]},stroke:${LINE},color:${INK}`, members),
    ),
    ...[...groupBy(boxes, (box) => box.outline)].flatMap(([outline, members]) =>
      outline ? paint(outline, thick(outline), members) : [],
    ),
    ...(problemArrows.length > 0 ? [`linkStyle ${problemArrows.join(',')} ${thick('problem')}`] : []),
  ];
  return ['flowchart LR', ...body.map(indent)];
}

const indent = (line: string): string => `  ${line}`;

function drawGroup({ title, boxes }: DiagramGroup, index: number): string[] {
  const lines = boxes.map(({ handle, label, look }) => handle + SHAPES[look].join(quoted(label)));
  if (!title) return lines;
  const style = `style m${index} fill:none,stroke:${LINE}`;
  return [`subgraph m${index}[${quoted(title)}]`, ...lines.map(indent), 'end', style];
}

const drawArrow = ({ from, to, label, dashed }: DiagramArrow): string =>
  `${from} ${dashed ? '-.->' : '-->'}${label && `|${quoted(label)}|`} ${to}`;

const thick = (outline: Outline): string => `stroke:${OUTLINES[outline]},stroke-width:3px`;

const paint = (name: string, style: string, boxes: readonly DiagramBox[]): string[] => [
  `classDef ${name} ${style}`,
  `class ${boxes.map((box) => box.handle)} ${name}`,
];

// Even between quotes, Mermaid reads HTML, Markdown, maths, icons, directives and `direction TB`. So every character
// is written as an entity, except letters, digits, commas, `✗`, and a space, dot, dash or underscore between words.
const SPECIAL = /[^\p{L}\p{N},✗ ._-]|(?<![\p{L}\p{N},✗])[ ._-]|[ ._-](?![\p{L}\p{N}])|(?<=direction) /gu;

// Mermaid looks for `\n`, `$$`, `:fa-` and its own two placeholders again after it has decoded the entities. So each
// of these is split by an invisible `<wbr>`.
const SEAMS = /(?<=\\)(?=n)|(?<=\$)(?=\$)|(?<=:)(?=fa-)|(?<=¶)(?=ß)|(?<=ﬂ)(?=°)/;

const encode = (text: string): string =>
  text.replace(SPECIAL, (found) => (found === '\n' ? '<br>' : `#${found.codePointAt(0)};`));

const quoted = (text: string): string => `"${text.split(SEAMS).map(encode).join('<wbr>')}"`;
