// The panel's first page: what is wrong, what is unsure, and where to start looking.
import { withoutRepeats } from '../../inspect/formats/repeats.ts';
import { count, warningsOf } from '../../inspect/formats/words.ts';
import { explore } from '../../plan/graph/walk.ts';
import type { GraphProblem } from '../../types/public/graph.ts';
import { type Group, isGroup } from '../model/groups.ts';
import { dependantsOf, type Service, type Services } from '../model/services.ts';
import { button, type Child, html } from '../page/dom.ts';
import { badges, row, shown, sizeOf } from '../page/marks.ts';
import { aside, list, nameLink, problemCard, section } from './parts.ts';

export function summary(services: Services, root: Group, locate: (group: Group) => void): Child[] {
  const all = [...services.values()];
  const problems = all.flatMap((service) => service.problems);
  const warnings = all.flatMap(warningsOf);
  const mostNeeded = all
    .filter((service) => !isExternal(service))
    .map((service) => ({ service, uses: usersOf(service).length }))
    .filter(({ uses }) => uses > 1)
    .sort((a, b) => b.uses - a.uses)
    .slice(0, 5);
  const modules = root.members.filter(isGroup).filter(({ sort }) => sort === 'module');
  const moduleRow = (group: Group): HTMLElement =>
    button(
      { class: 'row' },
      () => locate(group),
      shown(group.title),
      ...badges(group.services),
      html('span', { class: 'note' }, sizeOf(group)),
    );
  return [
    section(
      'Problems',
      problems.length,
      problems.length > 0 ? cards(problems, services) : aside('None were found.'),
    ),
    warnings.length > 0 && section('Unsure', warnings.length, cards(warnings, services)),
    modules.length > 0 && section('Modules', modules.length, list(modules, moduleRow, 8)),
    mostNeeded.length > 0 &&
      section(
        'Most needed',
        undefined,
        list(mostNeeded, ({ service, uses }) => row(service, `by ${count(uses, 'service')}`)),
      ),
  ];
}

const isExternal = ({ kind }: Service): boolean => kind === 'external';

/** What needs a service, directly or by way of a module's external. */
const usersOf = (service: Service): Service[] =>
  [
    ...explore([service], (each) => (each === service || isExternal(each) ? dependantsOf(each) : [])).keys(),
  ].filter((each) => each !== service && !isExternal(each));

function cards(problems: readonly GraphProblem[], services: Services): HTMLElement {
  const also = (others: readonly PropertyKey[]): Child =>
    others.length > 0 &&
    html(
      'details',
      {},
      html('summary', {}, `The same for ${count(others.length, 'other service')}`),
      list(others, (id) => nameLink(String(id), services)),
    );
  return list(withoutRepeats(problems), ({ first, others }) => problemCard(first, services, also(others)), 5);
}
