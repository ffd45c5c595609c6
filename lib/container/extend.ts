// Checks a record of definitions, and puts them in a table.
import type { Extensions } from '../definitions/kinds/kind.ts';
import { type Lowered, Lowerer } from '../definitions/kinds/lower.ts';
import { failure, type Problem, problemsOf, TenonError } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import { isPlain, keysOf } from '../values/plain.ts';
import { toEntry } from './entry.ts';
import type { Placement } from './placements.ts';
import { checkSize, type Table, taken, toTable } from './table.ts';

/** A new table with more definitions. An empty `table` has no names to clash with, and so needs no `place`. */
export function extend(table: Table, definitions: unknown, place?: Placement): Table {
  const entries = new Map(table.entries);
  const problems: Problem[] = [];
  for (const { key, recipe, record } of lowerAll(definitions, table.options)) {
    const entry = toEntry(key, recipe, record);
    const placed = place?.(entry, table) ?? entry;
    if ('code' in placed) problems.push(placed);
    else if (entries.get(placed.key) === table.entries.get(placed.key)) entries.set(placed.key, placed);
    else problems.push(taken(key));
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, table.options);
}

function lowerAll(definitions: unknown, extensions: Extensions): Lowered[] {
  if (!isPlain(definitions)) {
    throw failure('DEFINITION', [], `Definitions must be a plain object, not ${typeOf(definitions)}.`);
  }
  const keys = keysOf(definitions);
  checkSize(keys.length);
  const lowered: Lowered[] = [];
  const errors: TenonError[] = [];
  for (const key of keys) {
    try {
      new Lowerer(key, extensions).lower(definitions[key], lowered);
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors.length > 1 ? new TenonError(errors.flatMap(problemsOf)) : errors[0];
  return lowered;
}
