// The map around one service: what needs it on the left, and what it needs on the right, up to two steps away.
import { isWrong } from '../../inspect/formats/words.ts';
import { arrowsBetween, isFaulty } from '../model/arrows.ts';
import { dependantsOf, needsOf, type Service } from '../model/services.ts';
import { type Box, restBox, serviceBox } from './boxes.ts';
import { arrange } from './layout.ts';
import type { Picture } from './viewport.ts';

const MOST_IN_A_COLUMN = 12;
const NOTE = 'Only the nearest services are drawn, and only the arrows that lead to or from this one.';

export function drawNeighbours(chosen: Service): Picture {
  const steps = new Map([[chosen, 0]]);
  addSide(steps, chosen, needsOf, 1);
  addSide(steps, chosen, dependantsOf, -1);
  const boxOf = new Map([...steps.keys()].map((service) => [service, serviceBox(service, service.id)]));
  const centre = boxOf.get(chosen) as Box;
  centre.element.setAttribute('aria-current', 'true');

  const isOnTheWay = ({ from, to }: { from: Service; to: Service }): boolean =>
    from === chosen || to === chosen || (steps.get(to) as number) - (steps.get(from) as number) === 1;
  const arrows = arrowsBetween(boxOf).filter((arrow) => arrow.links.some(isOnTheWay) || isFaulty(arrow));

  const before = chosen.dependants.filter((link) => !steps.has(link.from));
  const after = chosen.needs.filter((link) => !steps.has(link.to));
  if (before.length > 0) arrows.push({ from: restBox(before.length), to: centre, links: before });
  if (after.length > 0) arrows.push({ from: centre, to: restBox(after.length), links: after });
  return { box: arrange([centre], arrows), notes: [NOTE] };
}

/** Notes how many steps away each service on one side is. The second step is taken only if all of it fits. */
function addSide(
  steps: Map<Service, number>,
  chosen: Service,
  next: (service: Service) => Service[],
  way: number,
): void {
  const beyond = (services: Service[]): Service[] =>
    [...new Set(services.flatMap(next))].filter((each) => !steps.has(each));
  const first = beyond([chosen]).sort((a, b) => Number(isWrong(b)) - Number(isWrong(a)));
  for (const service of first.slice(0, MOST_IN_A_COLUMN)) steps.set(service, way);
  const second = beyond(first);
  if (Math.max(first.length, second.length) > MOST_IN_A_COLUMN) return;
  for (const service of second) steps.set(service, 2 * way);
}
