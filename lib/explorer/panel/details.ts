// The panel's page for one service.
import { lookOf } from '../../inspect/formats/diagram.ts';
import { count, warningsOf } from '../../inspect/formats/words.ts';
import type { GraphProblem } from '../../types/public/graph.ts';
import { routesToScopes } from '../model/scopes.ts';
import type { Link, Service, Services } from '../model/services.ts';
import { button, type Child, html } from '../page/dom.ts';
import { caption, row, shape, shown } from '../page/marks.ts';
import { aside, list, problemCard, route, section } from './parts.ts';

export function details(service: Service, services: Services, locate: () => void): Child[] {
  const cards = (title: string, found: readonly GraphProblem[]): Child =>
    found.length > 0 &&
    section(
      title,
      found.length,
      list(found, (each) => problemCard(each, services)),
    );
  return [
    html('h2', { tabindex: -1 }, shape(lookOf(service)), shown(service.id)),
    facts(service),
    button({ class: 'more' }, locate, 'Show in the overview'),
    cards('Problems', service.problems),
    cards('Unsure', warningsOf(service)),
    whyScope(service, services),
    links(
      'Needs',
      service.needs,
      'to',
      service.dynamic && aside('It gets the live object, so it may read more.'),
    ),
    links('Needed by', service.dependants, 'from'),
  ];
}

function facts(service: Service): HTMLElement {
  const { kind, namespace, tags, wraps } = service;
  const known = {
    Lifetime: lifetimeOf(service),
    Kind: kind === 'missing' ? 'needed, but not defined' : kind,
    Module: namespace && shown(namespace),
    Private: service.private && 'only its own module can use it',
    Tags: tags.map(shown).join(', '),
    Wrapped: wraps > 0 && count(wraps, 'time'),
  };
  const stated = Object.entries(known).filter(([, text]) => text);
  return html('dl', {}, ...stated.flatMap(([name, text]) => [html('dt', {}, name), html('dd', {}, text)]));
}

const scopeOf = ({ scope }: Service): string => (scope ? `"${shown(scope)}" scope` : 'scope');

function lifetimeOf(service: Service): Child {
  if (service.lifetime === 'singleton') return 'singleton: one for the container';
  if (service.lifetime === 'transient') return 'transient: a new one for each use';
  return service.lifetime && `scoped: one for each ${scopeOf(service)}`;
}

const reasonOf = (service: Service): string =>
  service.kind === 'input'
    ? `an input, given when a ${scopeOf(service)} is opened`
    : `scoped, so it lives in a ${scopeOf(service)}`;

function whyScope(service: Service, services: Services): Child {
  const routes = routesToScopes(service);
  const isScoped = service.lifetime === 'scoped';
  if (!isScoped && routes.length === 0) return false;
  const explain = (steps: Service[]): HTMLElement => {
    const end = steps.at(-1) as Service;
    const ids = steps.map(({ id }) => id);
    return html(
      'div',
      { class: 'card' },
      html('p', {}, `It uses "${shown(end.id)}", which is ${reasonOf(end)}.`),
      route(ids, services),
    );
  };
  return section(
    'Why it needs a scope',
    undefined,
    isScoped && html('p', {}, `It is ${reasonOf(service)}.`),
    list(routes, explain, 3),
  );
}

function links(title: string, all: readonly Link[], end: 'from' | 'to', remark?: Child): HTMLElement {
  const draw = ({ [end]: other, kind }: Link): HTMLElement =>
    row(other, kind === 'direct' ? caption(other) : `${kind}: ${caption(other)}`);
  return section(title, all.length, list(all, draw), remark);
}
