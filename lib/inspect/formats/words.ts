// The words that every format and report uses for a node.
import type { GraphNode, GraphProblem } from '../../types/public/graph.ts';

// Control characters, lone surrogates and non-characters are not valid in SVG. The others can reorder or break a
// line.
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

/** Escapes, as in `\u001b`, each character that would control a terminal or is not valid in a picture. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Describes a node in a few words, such as `scoped class` and `private`. `name` formats the user's own names. */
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

export const warningsOn = (node: GraphNode): readonly GraphProblem[] => node.warnings ?? [];

export const hasProblems = (node: GraphNode): boolean => node.problems.length > 0;

export const hasWarnings = (node: GraphNode): boolean => warningsOn(node).length > 0;

/** Decorates the codes of a node, for example with a colour. */
export type Highlight = (severity: 'problem' | 'warning', codes: string) => string;

/** The codes of a node's problems and of its warnings, as in `✗ MISSING, CYCLE` and `? UNSURE`. */
export const markedCodesOf = (node: GraphNode, highlight: Highlight = (_, codes) => codes): string[] => [
  ...markedCodes('✗', node.problems).map((codes) => highlight('problem', codes)),
  ...markedCodes('?', warningsOn(node)).map((codes) => highlight('warning', codes)),
];

const markedCodes = (sign: string, found: readonly GraphProblem[]): string[] =>
  found.length > 0 ? [`${sign} ${[...new Set(found.map(({ code }) => code))].join(', ')}`] : [];

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;
