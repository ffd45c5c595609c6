// Draws an arrow. It runs level through each column and bends only between two, so it never passes behind a box.

import { type Arrow, showsProblem } from '../model/arrows.ts';
import { classes, svg } from '../page/dom.ts';
import type { Box } from './boxes.ts';

/** Where an arrow meets the middle of a column, and how wide that column is. */
interface Stop {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

const ends = new WeakMap<Element, readonly Element[]>();

export function drawLine(arrow: Arrow<Box>, stops: readonly Stop[]): SVGElement {
  const [first, last] = [stops[0], stops.at(-1)] as [Stop, Stop];
  const way = Math.sign(last.x - first.x);
  // The ends of an arrow that points left are lowered, or it would cover the arrow in the other direction.
  const lowered = (stop: Stop): number => stop.y + (way < 0 && (stop === first || stop === last) ? 10 : 0);
  const bends = stops.slice(1).map((to, i) => {
    const from = stops[i] as Stop;
    const [start, end] = [from.x + (way * from.width) / 2, to.x - way * (to.width / 2 + 6)];
    const middle = (start + end) / 2;
    return `H${start}C${middle},${lowered(from)} ${middle},${lowered(to)} ${end},${lowered(to)}`;
  });
  const line = svg('path', {
    class: classes(
      'arrow',
      arrow.links.every(({ kind }) => kind !== 'direct') && 'dashed',
      showsProblem(arrow) && 'faulty',
    ),
    d: `M${first.x + (way * arrow.from.width) / 2},${lowered(first)}${bends.join('')}H${last.x - (way * arrow.to.width) / 2}`,
  });
  ends.set(line, [arrow.from.element, arrow.to.element]);
  return line;
}

/** The arrows that start or end at a box. */
export const arrowsAt = (box: Element): Element[] =>
  [...(box.parentElement?.querySelectorAll(':scope > svg > .arrow') ?? [])].filter((line) =>
    ends.get(line)?.includes(box),
  );
