// The boxes on the map. Each has its size before it is shown, because the layout needs the sizes.
import { lookOf, outlineOf } from '../../inspect/formats/diagram.ts';
import { addressOf } from '../model/address.ts';
import type { ServiceGroup } from '../model/groups.ts';
import type { LinkedService } from '../model/services.ts';
import { button, classes, html } from '../page/dom.ts';
import { badges, caption, oneLine, shape, sizeLabel } from '../page/marks.ts';

export interface Box {
  readonly element: HTMLElement;
  readonly width: number;
  readonly height: number;
  /** True for an open group. */
  readonly isFrame?: boolean;
}

const HEIGHT = 44;
const WIDEST = 300;
const FRAME = 14;
const SORTS = {
  module: 'A module',
  family: 'Services that are named alike',
  layer: 'Services with about as many steps of dependencies below them',
};
const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;

// Measures on a canvas, because measuring elements would make the browser lay out each one. The fonts match page.css.
function widthOf(text: string, font: string): number {
  ruler.font = `${font} system-ui, sans-serif`;
  return Math.ceil(ruler.measureText(text.slice(0, WIDEST)).width);
}

export function sized(element: HTMLElement, width: number, height: number): Box {
  Object.assign(element.style, { width: `${width}px`, height: `${height}px` });
  return { element, width, height };
}

export function place({ element }: Box, left: number, top: number): HTMLElement {
  Object.assign(element.style, { left: `${Math.round(left)}px`, top: `${Math.round(top)}px` });
  return element;
}

function labelled(
  element: HTMLElement,
  icon: HTMLElement,
  name: string,
  note: string,
  marks: HTMLElement[],
  shapes: HTMLElement[] = [],
): Box {
  const lines = [html('span', { class: 'name' }, name), html('span', { class: 'note' }, note, ...shapes)];
  element.append(icon, html('span', { class: 'lines' }, ...lines), ...marks);
  const text = Math.max(widthOf(name, '600 13px'), widthOf(note, '11px') + 12 * shapes.length);
  const extras = marks.reduce((sum, mark) => sum + widthOf(mark.textContent, '700 11px') + 20, 44);
  return sized(element, Math.min(WIDEST, text + extras), HEIGHT);
}

export function serviceBox(service: LinkedService, name: string): Box {
  const look = lookOf(service);
  const link = html('a', {
    class: classes('box', look, outlineOf(service)),
    href: addressOf(service.id),
    title: oneLine(service.id),
    draggable: 'false',
  });
  return labelled(link, shape(look), oneLine(name), caption(service), badges([service]));
}

export function restBox(amount: number): Box {
  const box = html('div', { class: 'box rest' });
  return labelled(box, html('span', {}, '+'), `${amount} more`, 'listed in the panel', []);
}

/** The box of a group. The group is drawn open if `inside` is given, and folded otherwise. */
export function groupBox(group: ServiceGroup, toggle: () => void, inside?: Box): Box {
  const handle = labelled(
    button(
      { class: 'box group', title: SORTS[group.sort], 'aria-expanded': String(Boolean(inside)) },
      toggle,
    ),
    html('span', { class: 'chevron' }),
    oneLine(group.title),
    sizeLabel(group),
    badges(group.services),
    [...new Set(group.services.map(lookOf))].sort().map(shape),
  );
  if (!inside) return handle;
  const frame = html('div', { class: 'frame' }, handle.element, place(inside, FRAME, HEIGHT + FRAME / 2));
  const width = Math.max(handle.width, inside.width + 2 * FRAME);
  return { ...sized(frame, width, HEIGHT + inside.height + 1.5 * FRAME), isFrame: true };
}
