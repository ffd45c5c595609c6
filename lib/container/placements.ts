// The rules by which `register`, `override` and `createChild` place an entry in a table.
import { FALLBACK } from '../definitions/records/fallback.ts';
import type { Problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Key } from '../values/plain.ts';
import { absence } from './absence.ts';
import type { Entry } from './entry.ts';
import { fillHoles, fillInside, holesOf, isHole } from './holes.ts';
import { findEntry, isVisible } from './lookup.ts';
import { duplicate, type Table, taken } from './table.ts';

/** Gives the entry to put in `table`, or the problem that keeps `entry` out. */
export type Placement = (entry: Entry, table: Table) => Entry | Problem;

/** For `register`: refuses a name that is taken, unless by an unfilled external. */
export const placeNew: Placement = (entry, { entries }) => {
  const old = entries.get(entry.key);
  if (!old) return entry;
  if (old.recipe.input)
    return duplicate(entry.key, 'It is an input: pass it to createScope. Use override to replace it.');
  return isHole(old) ? fillInside(old, inPlaceOf(old, entry)) : taken(entry.key);
};

/** For `override`: refuses a name that is not defined. */
export const placeReplacement: Placement = (entry, table) => {
  const { key } = entry;
  const old = entryNamed(table, key);
  return old ? replaceEntry(old, entry) : absence(table, '', key, `Cannot override ${quote(key)}, which`);
};

/** For `createChild`: takes any name but a private one. */
export const placeShadow: Placement = (entry, table) => {
  const { key } = entry;
  const old = entryNamed(table, key);
  if (!old) return entry;
  return isVisible(old, '') ? replaceEntry(old, entry) : absence(table, '', key, quote(key));
};

const entryNamed = (table: Table, key: Key): Entry | undefined =>
  typeof key === 'symbol'
    ? findEntry(table, '', key)?.entry
    : (table.entries.get(key) ?? table.entries.get(key + FALLBACK));

const replaceEntry = (old: Entry, entry: Entry): Entry => fillHoles(holesOf(old), inPlaceOf(old, entry));

/** A replacement stays as private as the original, and in its tagged lists unless it has tags of its own. */
const inPlaceOf = (old: Entry, entry: Entry): Entry => ({
  ...entry,
  key: old.key,
  name: old.name,
  mount: old.mount,
  tags: entry.tags ?? old.tags,
  private: old.private || entry.private,
});
