import { type Extensions, type Lowered, lower } from '../definitions/lower.ts';
import { failure, type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { MAX_DEFINITIONS } from '../values/limits.ts';
import { isPlain, type Key, keysOf } from '../values/plain.ts';
import { type Entry, toEntry } from './entry.ts';
import { fill, fillInside, holesOf, isHole } from './holes.ts';
import { absence, type Entries, find, isVisible } from './lookup.ts';
import type { Options } from './options.ts';

/** The whole of a container's value. Every function here returns a new one. */
export interface Table {
  readonly entries: Entries;
  readonly options: Options;
}

export function toTable(entries: Entries, options: Options): Table {
  checkSize(entries.size);
  return { entries, options };
}

function checkSize(size: number): void {
  if (size > MAX_DEFINITIONS) {
    throw failure('LIMIT', [], `A container holds at most ${MAX_DEFINITIONS} definitions, not ${size}.`);
  }
}

export const duplicate = (key: Key, fix: string): Problem =>
  problem('DUPLICATE', [key], `${quote(key)} is already defined.`, fix);

/** Adds definitions. `'add'` refuses a name that is taken, `'replace'` one that is not, `'shadow'` neither. */
export function extend(table: Table, definitions: unknown, mode: 'add' | 'replace' | 'shadow'): Table {
  const entries = new Map(table.entries);
  const problems: Problem[] = [];
  for (const { key, recipe, record } of lowerAll(definitions, table.options)) {
    const entry = toEntry(key, recipe, record);
    const old =
      entries.get(key) ??
      (mode !== 'add' && typeof key === 'symbol' ? find(entries, '', key)?.entry : undefined);
    if (!old) {
      if (mode !== 'replace') entries.set(key, entry);
      else problems.push(absence(table.entries, '', key, `Cannot override ${quote(key)}, which`));
    } else if (old !== table.entries.get(old.key) || (mode === 'add' && !isHole(old))) {
      problems.push(duplicate(key, 'Use override to replace it.'));
    } else if (mode === 'shadow' && !isVisible(old, '')) {
      problems.push(absence(entries, '', key, quote(key)));
    } else {
      const replacement = inPlaceOf(old, entry);
      entries.set(old.key, mode === 'add' ? fillInside(old, replacement) : fill(holesOf(old), replacement));
    }
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, table.options);
}

/** A replacement stays as private as the original, and in its tagged lists unless it has tags of its own. */
const inPlaceOf = (old: Entry, entry: Entry): Entry => ({
  ...entry,
  key: old.key,
  name: old.name,
  mount: old.mount,
  tags: entry.tags ?? old.tags,
  private: old.private || entry.private,
});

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
      lower(key, definitions[key], extensions, lowered);
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors.length > 1 ? new TenonError(errors.flatMap(problemsOf)) : errors[0];
  return lowered;
}
