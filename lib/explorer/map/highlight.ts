// Highlights the arrows and neighbours of the box that is under the pointer or has the focus.
import { arrowsAt } from './lines.ts';

export function highlightLinks(view: HTMLElement, linkedWith: (box: Element) => Iterable<Element>): void {
  function highlight({ type, target }: Event): void {
    for (const each of view.querySelectorAll('.linked')) each.classList.remove('linked');
    const box = type.endsWith('out') ? null : (target as Element).closest('.box');
    if (box) for (const each of [...arrowsAt(box), ...linkedWith(box)]) each.classList.add('linked');
  }

  for (const type of ['pointerover', 'pointerout', 'focusin', 'focusout'])
    view.addEventListener(type, highlight);
}
