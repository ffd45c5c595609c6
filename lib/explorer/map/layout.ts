// Places boxes on a sheet: in columns if arrows join them, and in a grid otherwise.
import { type EdgeLabel, Graph, layout, type Point } from '@dagrejs/dagre';
import { groupBy } from '../../values/plain.ts';
import type { Arrow } from '../model/arrows.ts';
import { html, svg } from '../page/dom.ts';
import { type Box, place, sized } from './boxes.ts';
import { drawLine } from './lines.ts';

const GAP = 14;
const WIDEST_GRID = 1000;

/** Draws the arrows and the boxes that they join. The boxes without an arrow go in a grid below. */
export function arrange(boxes: readonly Box[], arrows: readonly Arrow<Box>[]): Box {
  const linked = new Set(arrows.flatMap(({ from, to }) => [from, to]));
  const loose = boxes.filter((box) => !linked.has(box));
  if (linked.size === 0) return inGrid(loose);
  const columns = inColumns([...linked], arrows);
  if (loose.length === 0) return columns;
  const grid = inGrid(loose, columns.width);
  const top = columns.height + 2 * GAP;
  return sheet(
    [columns.element, place(grid, 0, top)],
    Math.max(columns.width, grid.width),
    top + grid.height,
  );
}

function inColumns(boxes: readonly Box[], arrows: readonly Arrow<Box>[]): Box {
  // Dagre keeps names in plain objects, so it is never given a user's key.
  const names = new Map(boxes.map((box, i) => [box, `n${i}`]));
  const nameOf = (box: Box): string => names.get(box) as string;
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: GAP, edgesep: 8, ranksep: 52 });
  for (const box of boxes) graph.setNode(nameOf(box), { width: box.width, height: box.height });
  for (const { from, to } of arrows) graph.setEdge(nameOf(from), nameOf(to), {});
  layout(graph, { useDynamic: false });

  const centreOf = (box: Box): Point => graph.node(nameOf(box));
  const columns = groupBy(boxes, (box) => centreOf(box).x);
  const widths = new Map([...columns].map(([x, column]) => [x, Math.max(...column.map((box) => box.width))]));
  const lines = arrows.map((arrow) => {
    const { points = [] }: EdgeLabel = graph.edge(nameOf(arrow.from), nameOf(arrow.to));
    const crossings = points.slice(1, -1).filter(({ x }) => widths.has(x));
    const stops = [centreOf(arrow.from), ...crossings, centreOf(arrow.to)];
    return drawLine(
      arrow,
      stops.map(({ x, y }) => ({ x, y, width: widths.get(x) as number })),
    );
  });

  // The Tab key visits the boxes in this order.
  const placed = boxes
    .toSorted((a, b) => centreOf(a).x - centreOf(b).x || centreOf(a).y - centreOf(b).y)
    .map((box) => place(box, centreOf(box).x - box.width / 2, centreOf(box).y - box.height / 2));
  const { width, height } = graph.graph();
  return sheet([svg('svg', { 'aria-hidden': 'true' }, ...lines), ...placed], width, height);
}

function inGrid(boxes: readonly Box[], room = 0): Box {
  const cell = GAP + Math.max(0, ...boxes.filter((box) => !box.isFrame).map((box) => box.width));
  const spanOf = (box: Box): number => Math.ceil((box.width + GAP) / cell) * cell;
  const area = boxes.reduce((sum, box) => sum + spanOf(box) * (box.height + GAP), 0);
  const limit = Math.max(room, Math.min(WIDEST_GRID, Math.sqrt(2 * area)));
  let [x, y, width, height] = [0, 0, 0, 0];
  const placed = boxes.map((box) => {
    if (x > 0 && x + box.width > limit) [x, y] = [0, height + GAP];
    const element = place(box, x, y);
    [width, height] = [Math.max(width, x + box.width), Math.max(height, y + box.height)];
    x += spanOf(box);
    return element;
  });
  return sheet(placed, width, height);
}

const sheet = (children: Element[], width: number, height: number): Box =>
  sized(html('div', { class: 'sheet' }, ...children), width, height);
