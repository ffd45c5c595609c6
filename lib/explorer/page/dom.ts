// Makes elements. Text only ever becomes a text node or an attribute, so a key is never read as HTML.

export type Child = Node | string | false | null | undefined;
type Attributes = Readonly<Record<string, string | number>>;

export const html = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] => withContent(document.createElement(tag), attributes, children);

export const svg = (tag: string, attributes: Attributes, ...children: Child[]): SVGElement =>
  withContent(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

function withContent<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const element = html('button', { type: 'button', ...attributes }, ...children);
  element.addEventListener('click', onClick);
  return element;
}

export const classes = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

export const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
