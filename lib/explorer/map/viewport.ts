// Shows a picture, and lets it be zoomed and dragged. Scrolling is the browser's own, so keys and touch work too.
import { html } from '../page/dom.ts';
import type { Box } from './boxes.ts';

export interface Picture {
  readonly box: Box;
  /** Sentences that tell the user which parts the picture leaves out. */
  readonly notes: readonly string[];
}

export interface Viewport {
  /**
   * Shows a picture at its last zoom and position. A new picture is zoomed to fit. If that zoom would be below
   * `leastZoom`, the picture's start is shown at a readable size.
   */
  show(picture: Picture, leastZoom?: number): void;
  fit(): void;
  zoomBy(factor: number): void;
}

const MARGIN = 24;
const ZOOM = { least: 0.05, readable: 0.75, most: 2 };

export function createViewport(view: HTMLElement, caption: HTMLElement): Viewport {
  const stage = view.appendChild(html('div', { class: 'stage' }));
  const views = new WeakMap<Box, ScrollToOptions & { zoom: number }>();
  let box: Box;
  let zoom = 1;

  function setZoom(wanted: number): void {
    zoom = Math.min(ZOOM.most, Math.max(ZOOM.least, wanted));
    Object.assign(box.element.style, { scale: zoom, left: `${MARGIN}px`, top: `${MARGIN}px` });
    stage.style.width = `${Math.floor(box.width * zoom) + 2 * MARGIN}px`;
    stage.style.height = `${Math.floor(box.height * zoom) + 2 * MARGIN}px`;
  }

  const fitting = (): number =>
    Math.min(1, (view.offsetWidth - 2 * MARGIN) / box.width, (view.offsetHeight - 2 * MARGIN) / box.height);

  /** Zooms so that the point at `x`, `y` of the window does not move. */
  function zoomAt(factor: number, x: number, y: number): void {
    const before = box.element.getBoundingClientRect();
    setZoom(zoom * factor);
    const after = box.element.getBoundingClientRect();
    const grown = after.width / before.width;
    view.scrollBy(after.x + (x - before.x) * grown - x, after.y + (y - before.y) * grown - y);
  }

  function zoomByWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomAt(2 ** (-event.deltaY / 400), event.clientX, event.clientY);
  }

  view.addEventListener('wheel', zoomByWheel, { passive: false });
  view.addEventListener('pointerdown', ({ target, pointerType, pointerId, button }) => {
    const isOnBox = (target as Element).closest('.box');
    if (pointerType === 'mouse' && button === 0 && !isOnBox) view.setPointerCapture(pointerId);
  });
  view.addEventListener('pointermove', ({ pointerId, pointerType, movementX, movementY }) => {
    if (pointerType === 'mouse' && view.hasPointerCapture(pointerId)) view.scrollBy(-movementX, -movementY);
  });

  return {
    show(picture, leastZoom = ZOOM.readable) {
      if (box) views.set(box, { zoom, left: view.scrollLeft, top: view.scrollTop });
      box = picture.box;
      caption.textContent = picture.notes.join(' ');
      stage.replaceChildren(box.element);
      const last = views.get(box);
      setZoom(last?.zoom ?? (fitting() < leastZoom ? ZOOM.readable : fitting()));
      if (last) view.scrollTo(last);
      else stage.querySelector('.box')?.scrollIntoView({ block: 'center', inline: 'center' });
    },
    fit: () => setZoom(fitting()),
    zoomBy(factor) {
      const { x, y, width, height } = view.getBoundingClientRect();
      zoomAt(factor, x + width / 2, y + height / 2);
    },
  };
}
