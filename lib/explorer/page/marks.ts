// How a service is named and marked, the same on the map and in the panel.
import { type Look, lookOf } from '../../inspect/formats/diagram.ts';
import { count, hasProblems, hasWarnings, natureOf, printable } from '../../inspect/formats/words.ts';
import { addressOf } from '../model/address.ts';
import type { ServiceGroup } from '../model/groups.ts';
import type { LinkedService } from '../model/services.ts';
import { html } from './dom.ts';

/** A user's text on one line, with invisible characters escaped. */
export const oneLine = (text: string): string => printable(text).replaceAll('\n', '\\n') || '""';

export const shape = (look: Look): HTMLElement =>
  html('span', { class: `shape ${look}`, 'aria-hidden': 'true' });

/**
 * Badges that count the `services` with a problem, and those with a warning. For one service, only the sign shows.
 */
export function badges(services: readonly LinkedService[]): HTMLElement[] {
  const badge = (name: string, sign: string, meaning: string, { length }: LinkedService[]): HTMLElement[] => {
    const amount = services.length > 1 ? ` ${length}` : '';
    const label = `${amount} ${meaning}`.trim();
    const attributes = { class: `badge ${name}`, role: 'img', title: label, 'aria-label': label };
    return length > 0 ? [html('span', attributes, sign + amount)] : [];
  };
  return [
    ...badge('wrong', '✗', 'with a problem', services.filter(hasProblems)),
    ...badge('unsure', '?', 'unsure', services.filter(hasWarnings)),
  ];
}

/** Describes a service in a word or two. Most services are classes or functions, so only other kinds are named. */
export const caption = (service: LinkedService): string =>
  service.lifetime && (service.kind === 'class' || service.kind === 'function')
    ? service.lifetime
    : oneLine(natureOf(service));

export const sizeLabel = ({ services }: ServiceGroup): string =>
  count(services.filter(({ kind }) => kind !== 'missing').length, 'service');

/** A row of a list. A click on it chooses the service. */
export const row = (service: LinkedService, note = caption(service)): HTMLElement =>
  html(
    'a',
    { class: 'row', href: addressOf(service.id) },
    shape(lookOf(service)),
    html('span', { class: 'name' }, oneLine(service.id)),
    ...badges([service]),
    html('span', { class: 'note' }, note),
  );
