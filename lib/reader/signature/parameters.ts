// Reads a list of parameters.
import { nameOfToken, type Tokens } from './tokens.ts';

export interface WantedName {
  readonly name: string;
  /** True if it has a default. */
  readonly optional: boolean;
}

export type Parameter =
  | { readonly kind: 'name'; readonly name: string; readonly optional: boolean }
  | { readonly kind: 'object'; readonly keys: readonly WantedName[]; readonly rest: boolean }
  | { readonly kind: 'unknown' };

const UNKNOWN: Parameter = { kind: 'unknown' };
/** A `...rest` parameter. Compare by identity to tell it from other unknown parameters. */
export const REST: Parameter = { kind: 'unknown' };

/** Reads from a list's `(` to its `)`. */
export function readParameters(tokens: Tokens): Parameter[] {
  const { depth } = tokens;
  const parameters: Parameter[] = [];
  while (tokens.token !== ')' && tokens.next() !== ')') {
    const first = tokens.token;
    if (first === '{') parameters.push(withUniqueKeys(readPattern(tokens)));
    else if (first === '[') parameters.push(UNKNOWN);
    else if (first === '...') parameters.push(REST);
    else parameters.push({ kind: 'name', name: nameOfToken(first), optional: tokens.next() === '=' });
    finishEntry(tokens, depth);
  }
  return parameters;
}

/** Reads from a pattern's `{` to its `}`. */
export function readPattern(tokens: Tokens): Parameter {
  const { depth } = tokens;
  const keys: WantedName[] = [];
  let rest = false;
  let computed = false;
  while (tokens.token !== '}' && tokens.next() !== '}') {
    const first = tokens.token;
    const hasDefault = finishEntry(tokens, depth);
    if (first === '...') rest = true;
    else if (first === '[') computed = true;
    else keys.push({ name: nameOfToken(first), optional: hasDefault });
  }
  return computed ? UNKNOWN : { kind: 'object', keys, rest };
}

const withUniqueKeys = (pattern: Parameter): Parameter =>
  pattern.kind === 'object' ? { ...pattern, keys: mergeNames(pattern.keys) } : pattern;

/** Lists each name once. A name is optional only if every one of its occurrences is optional. */
export function mergeNames(all: readonly WantedName[]): WantedName[] {
  const byName = new Map<string, WantedName>();
  for (const { name, optional } of all) {
    byName.set(name, { name, optional: optional && byName.get(name)?.optional !== false });
  }
  return [...byName.values()];
}

/** Moves to the comma or bracket that ends an entry of the list at `depth`; true if the entry has a default. */
function finishEntry(tokens: Tokens, depth: number): boolean {
  let hasDefault = false;
  for (; tokens.depth >= depth; tokens.next()) {
    if (tokens.depth > depth) continue;
    if (tokens.token === ',') break;
    hasDefault ||= tokens.token === '=';
  }
  return hasDefault;
}
