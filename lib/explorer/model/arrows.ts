// Turns the links between services into arrows between boxes, and leaves out those that only add clutter.

import { explore } from '../../plan/graph/walk.ts';
import { groupBy } from '../../values/plain.ts';
import type { LinkedService, ServiceLink } from './services.ts';

export interface Arrow<Box> {
  readonly from: Box;
  readonly to: Box;
  readonly links: readonly ServiceLink[];
}

/** One arrow for each pair of boxes. A link is left out if one of its ends has no box, or if it stays in a group. */
export function arrowsBetween<Box>(boxOf: ReadonlyMap<LinkedService, Box>): Arrow<Box>[] {
  const links = [...boxOf.keys()].flatMap((service) => service.needs).filter((link) => boxOf.has(link.to));
  return [...groupBy(links, (link) => boxOf.get(link.from) as Box)].flatMap(([from, outgoing]) =>
    [...groupBy(outgoing, (link) => boxOf.get(link.to) as Box)]
      .filter(([to]) => to !== from)
      .map(([to, links]) => ({ from, to, links })),
  );
}

export const showsProblem = ({ links }: Arrow<unknown>): boolean => links.some((link) => link.hasProblem);

// Up to this many arrows are easy to follow, so all are drawn.
const FEW_ARROWS = 16;

/** Drops `a → c` if there is also `a → b → c`. Most such arrows go to a service that all use, such as a logger. */
export function withoutShortcuts<Box>(arrows: readonly Arrow<Box>[]): Arrow<Box>[] {
  if (arrows.length <= FEW_ARROWS) return [...arrows];
  const targets = new Map<Box, Set<Box>>();
  for (const { from, to } of arrows) targets.set(from, (targets.get(from) ?? new Set<Box>()).add(to));

  const thinnestFirst = arrows.toSorted((a, b) => a.links.length - b.links.length);
  for (const { from, to } of thinnestFirst.filter((arrow) => !showsProblem(arrow))) {
    targets.get(from)?.delete(to);
    if (!explore([from], (box) => [...(targets.get(box) ?? [])]).has(to)) targets.get(from)?.add(to);
  }
  return arrows.filter(({ from, to }) => targets.get(from)?.has(to));
}
