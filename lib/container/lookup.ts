// Finds the entry that a key means to a service, which may be inside a module.
import { FALLBACK } from '../definitions/records/fallback.ts';
import { MAX_NESTING } from '../values/limits.ts';
import { groupBy, type Key, NONE } from '../values/plain.ts';
import type { Entry } from './entry.ts';
import type { Table } from './table.ts';

/** For the key `config.db.url`: the entry `config`, and the path `['db', 'url']` into its value. */
export interface Found {
  readonly entry: Entry;
  readonly path: readonly string[];
}

export const isVisible = (entry: Entry, home: string): boolean =>
  !entry.private || home.startsWith(entry.mount);

/** Looks `key` up for a service at `home`. The longest defined name wins. The entry may be private. */
export function findEntry(table: Table, home: string, key: Key): Found | undefined {
  if (typeof key === 'symbol') return findSymbol(table, home, key);
  return findName(table, home, key, '') ?? findName(table, home, key, FALLBACK);
}

function findName(table: Table, home: string, key: string, suffix: string): Found | undefined {
  // No value is nested deeper than the limit, which keeps this linear in the length of the key.
  for (let end = key.length, depth = 0; end >= 0 && depth <= MAX_NESTING; depth++) {
    const entry = table.entries.get(home + key.slice(0, end) + suffix);
    // The host may itself define `billing.audit`. That entry is not in the module `billing`, so `mount` is checked too.
    if (entry?.mount.startsWith(home)) return { entry, path: depth ? key.slice(end + 1).split('.') : NONE };
    end = key.lastIndexOf('.', end - 1);
  }
  return undefined;
}

const entriesByName = new WeakMap<Table, Map<Key, Entry[]>>();

/** A module's symbol can be used from outside, as long as only one mount has it. */
function findSymbol(table: Table, home: string, key: symbol): Found | undefined {
  const byName = entriesByName.get(table) ?? groupBy(table.entries.values(), ({ name }) => name);
  entriesByName.set(table, byName);
  const inside = byName.get(key)?.filter(({ mount }) => mount.startsWith(home)) ?? [];
  const entry = inside.length > 1 ? inside.find(({ mount }) => mount === home) : inside[0];
  return entry && { entry, path: NONE };
}

/** The entry that fills the external `name` of the module at `home`: the same name in the nearest outer container. */
export function findOutside(table: Table, home: string, name: Key): Found | undefined {
  let fallback: Found | undefined;
  for (let outer = home; outer; ) {
    outer = outer.slice(0, outer.lastIndexOf('.', outer.length - 2) + 1);
    const found = findEntry(table, outer, name);
    const isThere = found && (typeof name === 'string' || found.entry.mount === outer);
    if (!isThere || !isVisible(found.entry, outer)) continue;
    if (typeof name === 'symbol' || findName(table, outer, name, '')) return found;
    fallback ??= found;
  }
  return fallback;
}

/**
 * If `entry` is a module's input, gives the host's input of that name. Gives nothing if the two have different options:
 * the module then keeps its own input, so that the options of both apply.
 */
export function sharedInput(table: Table, { recipe: { input, dispose }, home }: Entry): Entry | undefined {
  const outer = input && findOutside(table, home, input.name)?.entry;
  if (!outer) return undefined;
  const shared = sharedInput(table, outer) ?? outer;
  const theirs = shared.recipe;
  const differs =
    theirs.input &&
    (theirs.input.schema !== input.schema ||
      theirs.input.optional !== input.optional ||
      theirs.dispose !== dispose);
  return differs ? undefined : shared;
}
