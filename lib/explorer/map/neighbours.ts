// The map around one service: its dependants on the left and its dependencies on the right, up to two steps away.
import { hasProblems } from '../../inspect/formats/words.ts';
import { arrowsBetween, showsProblem } from '../model/arrows.ts';
import { dependantsOf, dependenciesOf, type LinkedService } from '../model/services.ts';
import { type Box, restBox, serviceBox } from './boxes.ts';
import { arrange } from './layout.ts';
import type { Picture } from './viewport.ts';

const MOST_IN_A_COLUMN = 12;
const NOTE = 'Only the nearest services are drawn, and only the arrows that lead to or from this one.';

export function drawNeighbours(chosen: LinkedService): Picture {
  const steps = new Map([[chosen, 0]]);
  addSide(steps, chosen, dependenciesOf, 1);
  addSide(steps, chosen, dependantsOf, -1);
  const boxOf = new Map([...steps.keys()].map((service) => [service, serviceBox(service, service.id)]));
  const centre = boxOf.get(chosen) as Box;
  centre.element.setAttribute('aria-current', 'true');

  const isOnTheWay = ({ from, to }: { from: LinkedService; to: LinkedService }): boolean =>
    from === chosen || to === chosen || (steps.get(to) as number) - (steps.get(from) as number) === 1;
  const arrows = arrowsBetween(boxOf).filter((arrow) => arrow.links.some(isOnTheWay) || showsProblem(arrow));

  const before = chosen.dependants.filter((link) => !steps.has(link.from));
  const after = chosen.needs.filter((link) => !steps.has(link.to));
  if (before.length > 0) arrows.push({ from: restBox(before.length), to: centre, links: before });
  if (after.length > 0) arrows.push({ from: centre, to: restBox(after.length), links: after });
  return { box: arrange([centre], arrows), notes: [NOTE] };
}

/**
 * Adds the services on one side to `steps`, each with its distance. The second column is added only if it all fits.
 */
function addSide(
  steps: Map<LinkedService, number>,
  chosen: LinkedService,
  next: (service: LinkedService) => LinkedService[],
  way: number,
): void {
  const beyond = (services: LinkedService[]): LinkedService[] =>
    [...new Set(services.flatMap(next))].filter((each) => !steps.has(each));
  const first = beyond([chosen]).sort((a, b) => Number(hasProblems(b)) - Number(hasProblems(a)));
  for (const service of first.slice(0, MOST_IN_A_COLUMN)) steps.set(service, way);
  const second = beyond(first);
  if (Math.max(first.length, second.length) > MOST_IN_A_COLUMN) return;
  for (const service of second) steps.set(service, 2 * way);
}
