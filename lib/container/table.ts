import type { Extensions, Vocabulary } from '../definitions/kinds/kind.ts';
import { type Lowered, Lowerer } from '../definitions/lower.ts';
import { failure, type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { MAX_DEFINITIONS } from '../values/limits.ts';
import { isPlain, type Key, keysOf } from '../values/plain.ts';
import { type Entry, toEntry } from './entry.ts';
import type { Entries, Modules } from './lookup.ts';
import type { Options } from './options.ts';

/** The whole of a container's value. Every function here returns a new one. */
export interface Table {
  readonly entries: Entries;
  readonly options: Options;
  readonly modules?: Modules;
}

export function toTable(entries: Entries, { options, modules }: Omit<Table, 'entries'>): Table {
  checkSize(entries.size);
  return { entries, options, modules };
}

function checkSize(size: number): void {
  if (size > MAX_DEFINITIONS) {
    throw failure('LIMIT', [], `A container holds at most ${MAX_DEFINITIONS} definitions, not ${size}.`);
  }
}

export const duplicate = (key: Key, fix: string): Problem =>
  problem('DUPLICATE', [key], `${quote(key)} is already defined.`, fix);

export const taken = (key: Key): Problem => duplicate(key, 'Use override to replace it.');

/** What `entry` becomes in `table`, or why it cannot go there. */
export type Placement = (entry: Entry, table: Table) => Entry | Problem;

/** A table with more definitions. An empty one has no names to clash with, and so needs no `place`. */
export function extend(table: Table, definitions: unknown, vocabulary: Vocabulary, place?: Placement): Table {
  const entries = new Map(table.entries);
  const problems: Problem[] = [];
  for (const { key, recipe, record } of lowerAll(definitions, vocabulary, table.options)) {
    const entry = toEntry(key, recipe, record);
    const placed = place?.(entry, table) ?? entry;
    if ('code' in placed) problems.push(placed);
    else if (entries.get(placed.key) === table.entries.get(placed.key)) entries.set(placed.key, placed);
    else problems.push(taken(key));
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, table);
}

function lowerAll(definitions: unknown, vocabulary: Vocabulary, extensions: Extensions): Lowered[] {
  if (!isPlain(definitions)) {
    throw failure('DEFINITION', [], `Definitions must be a plain object, not ${typeOf(definitions)}.`);
  }
  const keys = keysOf(definitions);
  checkSize(keys.length);
  const lowered: Lowered[] = [];
  const errors: TenonError[] = [];
  for (const key of keys) {
    try {
      new Lowerer(key, vocabulary, extensions).lower(definitions[key], lowered);
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors.length > 1 ? new TenonError(errors.flatMap(problemsOf)) : errors[0];
  return lowered;
}
