import { instance } from '@viz-js/viz';
import { JSDOM } from 'jsdom';

/** What a viewer would see in the picture. */
export interface Picture {
  readonly labels: string[];
  readonly modules: string[];
  readonly arrows: number;
}

const { window } = new JSDOM('<body></body>');
// jsdom lays nothing out. Sizes only move the boxes about, so any will do.
const measure = () => ({ x: 0, y: 0, width: 80, height: 40 });
Object.assign(window.Element.prototype, {
  getBBox: measure,
  getBoundingClientRect: measure,
  getComputedTextLength: () => 80,
});
Object.assign(globalThis, { window, document: window.document, CSSStyleSheet: window.CSSStyleSheet });

const { default: mermaid } = await import('mermaid');
const graphviz = await instance();

const all = (root: ParentNode, selector: string) => [...root.querySelectorAll(selector)];

export function byGraphviz(source: string): Picture {
  const { output, errors } = graphviz.render(source, { format: 'svg' });
  // A font that it cannot measure is no fault of the source.
  const complaints = errors.filter(({ message }) => !/no (hard-coded metrics|value for width)/.test(message));
  if (!output || complaints.length > 0) throw new Error(JSON.stringify(errors));
  const svg = new JSDOM(output, { contentType: 'image/svg+xml' }).window.document;
  const textOf = (group: Element) =>
    all(group, 'text')
      .map((line) => line.textContent?.replaceAll('\u00a0', ' '))
      .join('\n');
  return {
    labels: all(svg, '.node').map(textOf),
    modules: all(svg, '.cluster').map(textOf),
    arrows: all(svg, '.edge').length,
  };
}

export async function byMermaid(source: string): Promise<Picture> {
  const svg = JSDOM.fragment((await mermaid.render('picture', source)).svg);
  for (const lineBreak of all(svg, 'br')) lineBreak.replaceWith('\n');
  const textOf = (group: Element) => group.querySelector('.nodeLabel')?.textContent ?? '';
  return {
    labels: all(svg, '.node').map(textOf),
    modules: all(svg, '.cluster').map(textOf),
    arrows: all(svg, '.flowchart-link').length,
  };
}
