// The panel's first page: the problems, the warnings, the modules and the most needed services.
import { withoutRepeats } from '../../inspect/formats/repeats.ts';
import { count, warningsOn } from '../../inspect/formats/words.ts';
import { explore } from '../../plan/graph/walk.ts';
import type { GraphProblem } from '../../types/public/graph.ts';
import { isGroup, type ServiceGroup } from '../model/groups.ts';
import { dependantsOf, type LinkedService, type ServicesById } from '../model/services.ts';
import { button, type Child, html } from '../page/dom.ts';
import { badges, oneLine, row, sizeLabel } from '../page/marks.ts';
import { aside, nameLink, problemCard, section, shortList } from './parts.ts';

export function summary(
  services: ServicesById,
  root: ServiceGroup,
  locate: (group: ServiceGroup) => void,
): Child[] {
  const all = [...services.values()];
  const problems = all.flatMap((service) => service.problems);
  const warnings = all.flatMap(warningsOn);
  const mostNeeded = all
    .filter((service) => !isExternal(service))
    .map((service) => ({ service, uses: usersOf(service).length }))
    .filter(({ uses }) => uses > 1)
    .sort((a, b) => b.uses - a.uses)
    .slice(0, 5);
  const modules = root.members.filter(isGroup).filter(({ sort }) => sort === 'module');
  const moduleRow = (group: ServiceGroup): HTMLElement =>
    button(
      { class: 'row' },
      () => locate(group),
      oneLine(group.title),
      ...badges(group.services),
      html('span', { class: 'note' }, sizeLabel(group)),
    );
  return [
    section(
      'Problems',
      problems.length,
      problems.length > 0 ? cards(problems, services) : aside('None were found.'),
    ),
    warnings.length > 0 && section('Unsure', warnings.length, cards(warnings, services)),
    modules.length > 0 && section('Modules', modules.length, shortList(modules, moduleRow, 8)),
    mostNeeded.length > 0 &&
      section(
        'Most needed',
        undefined,
        shortList(mostNeeded, ({ service, uses }) => row(service, `by ${count(uses, 'service')}`)),
      ),
  ];
}

const isExternal = ({ kind }: LinkedService): boolean => kind === 'external';

/** The services that need `service`, directly or through a module's external. */
const usersOf = (service: LinkedService): LinkedService[] =>
  [
    ...explore([service], (each) => (each === service || isExternal(each) ? dependantsOf(each) : [])).keys(),
  ].filter((each) => each !== service && !isExternal(each));

function cards(problems: readonly GraphProblem[], services: ServicesById): HTMLElement {
  const also = (others: readonly PropertyKey[]): Child =>
    others.length > 0 &&
    html(
      'details',
      {},
      html('summary', {}, `The same for ${count(others.length, 'other service')}`),
      shortList(others, (id) => nameLink(String(id), services)),
    );
  return shortList(
    withoutRepeats(problems),
    ({ first, others }) => problemCard(first, services, also(others)),
    5,
  );
}
