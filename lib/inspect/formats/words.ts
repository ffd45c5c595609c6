// The words that every format and report uses for a node.
import type { GraphNode, GraphProblem } from '../../types/public/graph.ts';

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

export function natureOf({ kind, lifetime }: GraphNode): string {
  if (kind === 'missing') return 'not defined';
  if (kind === 'input') return 'scope input';
  return `${lifetime ?? 'unfilled'} ${kind}`;
}

export const warningsOf = (node: GraphNode): readonly GraphProblem[] => node.warnings ?? [];

export const hasProblems = (node: GraphNode): boolean => node.problems.length > 0;

export const hasWarnings = (node: GraphNode): boolean => warningsOf(node).length > 0;

/** The codes of a node's problems and of its warnings, as in `✗ MISSING, CYCLE` and `? UNSURE`. */
export const markedCodesOf = (node: GraphNode): string[] => [
  ...markedCodes('✗', node.problems),
  ...markedCodes('?', warningsOf(node)),
];

const markedCodes = (sign: string, found: readonly GraphProblem[]): string[] =>
  found.length > 0 ? [`${sign} ${[...new Set(found.map(({ code }) => code))].join(', ')}`] : [];

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;
