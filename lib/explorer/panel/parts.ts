// The pieces that the panel's pages are made of.
import type { Problem } from '../../errors/error.ts';
import { printable } from '../../inspect/formats/words.ts';
import { addressOf } from '../model/address.ts';
import type { ServicesById } from '../model/services.ts';
import { button, type Child, html } from '../page/dom.ts';
import { oneLine } from '../page/marks.ts';

export const section = (title: string, amount: number | undefined, ...children: Child[]): HTMLElement =>
  html(
    'section',
    { 'aria-label': title },
    html('h3', {}, title, amount !== undefined && html('span', { class: 'amount' }, ` ${amount}`)),
    ...children,
  );

export const aside = (text: string): HTMLElement => html('p', { class: 'note' }, text);

/** A list that shows its first items, and the others when asked. */
export function shortList<Item>(
  items: readonly Item[],
  draw: (item: Item) => Child,
  first = 12,
): HTMLElement {
  const lines = (some: readonly Item[]): HTMLElement[] => some.map((item) => html('li', {}, draw(item)));
  const element = html('ul', {}, ...lines(items.slice(0, first)));
  if (items.length <= first) return element;

  const more = html('li', {}, button({ class: 'more' }, showAll, `Show all ${items.length}`));
  function showAll(): void {
    more.remove();
    for (const line of lines(items.slice(first))) element.append(line);
    element.children[first]?.querySelector<HTMLElement>('a, button')?.focus();
  }
  element.append(more);
  return element;
}

export const nameLink = (id: string, services: ServicesById): HTMLElement =>
  services.has(id) ? html('a', { href: addressOf(id) }, oneLine(id)) : html('span', {}, oneLine(id));

export const route = (ids: readonly string[], services: ServicesById): HTMLElement =>
  html('p', { class: 'route' }, ...ids.flatMap((id, i) => [i > 0 && ' → ', nameLink(id, services)]));

export function problemCard(
  { code, path, message }: Problem,
  services: ServicesById,
  ...more: Child[]
): HTMLElement {
  const [what, ...fixes] = printable(message).split(/\n\s*/);
  return html(
    'div',
    { class: `card ${code === 'UNSURE' ? 'unsure' : 'wrong'}` },
    html('p', {}, html('strong', {}, code), ` ${what}`),
    route(path.map(String), services),
    ...fixes.map(aside),
    ...more,
  );
}
