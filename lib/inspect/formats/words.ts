import type { GraphNode } from '../types.ts';

// Controls, lone surrogates and non-characters are not valid in SVG. The rest can reorder or break a line.
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

/** Spells out, as in `\u001b`, each character that a terminal would obey or a picture could not hold. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** What a node is, in a few words. `name` writes the names that the user chose. */
export function traitsOf(node: GraphNode, name: (text: string) => string): string[] {
  return [
    node.scope ? `${natureOf(node)} per ${name(node.scope)}` : natureOf(node),
    node.private && 'private',
    node.wraps > 0 && 'wrapped',
    node.dynamic && 'dynamic',
    ...node.tags.map((tag) => `tagged ${name(tag)}`),
  ].filter((trait) => trait !== false);
}

function natureOf({ kind, lifetime }: GraphNode): string {
  if (kind === 'missing') return 'not defined';
  if (kind === 'input') return 'scope input';
  return `${lifetime ?? 'unfilled'} ${kind}`;
}

/** The codes of a node's problems, as in `✗ MISSING, CYCLE`; nothing if it has none. */
export const verdictOf = ({ problems }: GraphNode): string[] =>
  problems.length > 0 ? [`✗ ${[...new Set(problems.map(({ code }) => code))].join(', ')}`] : [];

export function groupBy<T, Group>(items: readonly T[], groupOf: (item: T) => Group): Map<Group, T[]> {
  const groups = new Map<Group, T[]>();
  for (const item of items) {
    const group = groupOf(item);
    if (!groups.get(group)?.push(item)) groups.set(group, [item]);
  }
  return groups;
}
