// The panel's page for one service.
import { lookOf } from '../../inspect/formats/diagram.ts';
import { count, warningsOn } from '../../inspect/formats/words.ts';
import type { GraphProblem } from '../../types/public/graph.ts';
import { routesToScopes } from '../model/scopes.ts';
import type { LinkedService, ServiceLink, ServicesById } from '../model/services.ts';
import { button, type Child, html } from '../page/dom.ts';
import { caption, oneLine, row, shape } from '../page/marks.ts';
import { aside, problemCard, route, section, shortList } from './parts.ts';

export function details(service: LinkedService, services: ServicesById, locate: () => void): Child[] {
  const cards = (title: string, found: readonly GraphProblem[]): Child =>
    found.length > 0 &&
    section(
      title,
      found.length,
      shortList(found, (each) => problemCard(each, services)),
    );
  return [
    html('h2', { tabindex: -1 }, shape(lookOf(service)), oneLine(service.id)),
    facts(service),
    button({ class: 'more' }, locate, 'Show in the overview'),
    cards('Problems', service.problems),
    cards('Unsure', warningsOn(service)),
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

function facts(service: LinkedService): HTMLElement {
  const { kind, namespace, tags, wraps } = service;
  const known = {
    Lifetime: lifetimeOf(service),
    Kind: kind === 'missing' ? 'needed, but not defined' : kind,
    Module: namespace && oneLine(namespace),
    Private: service.private && 'only its own module can use it',
    Tags: tags.map(oneLine).join(', '),
    Wrapped: wraps > 0 && count(wraps, 'time'),
  };
  const stated = Object.entries(known).filter(([, text]) => text);
  return html('dl', {}, ...stated.flatMap(([name, text]) => [html('dt', {}, name), html('dd', {}, text)]));
}

const scopeLabel = ({ scope }: LinkedService): string => (scope ? `"${oneLine(scope)}" scope` : 'scope');

function lifetimeOf(service: LinkedService): Child {
  if (service.lifetime === 'singleton') return 'singleton: one for the container';
  if (service.lifetime === 'transient') return 'transient: a new one for each use';
  return service.lifetime && `scoped: one for each ${scopeLabel(service)}`;
}

const reasonOf = (service: LinkedService): string =>
  service.kind === 'input'
    ? `an input, given when a ${scopeLabel(service)} is opened`
    : `scoped, so it lives in a ${scopeLabel(service)}`;

function whyScope(service: LinkedService, services: ServicesById): Child {
  const routes = routesToScopes(service);
  const isScoped = service.lifetime === 'scoped';
  if (!isScoped && routes.length === 0) return false;
  const explain = (steps: LinkedService[]): HTMLElement => {
    const end = steps.at(-1) as LinkedService;
    const ids = steps.map(({ id }) => id);
    return html(
      'div',
      { class: 'card' },
      html('p', {}, `It uses "${oneLine(end.id)}", which is ${reasonOf(end)}.`),
      route(ids, services),
    );
  };
  return section(
    'Why it needs a scope',
    undefined,
    isScoped && html('p', {}, `It is ${reasonOf(service)}.`),
    shortList(routes, explain, 3),
  );
}

function links(title: string, all: readonly ServiceLink[], end: 'from' | 'to', remark?: Child): HTMLElement {
  const draw = ({ [end]: other, kind }: ServiceLink): HTMLElement =>
    row(other, kind === 'direct' ? caption(other) : `${kind}: ${caption(other)}`);
  return section(title, all.length, shortList(all, draw), remark);
}
