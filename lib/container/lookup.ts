import { type Problem, problem } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import { MAX_NESTING } from '../values/limits.ts';
import type { Key } from '../values/plain.ts';
import { type Entry, NONE } from './entry.ts';
import type { Table } from './table.ts';

export type Entries = ReadonlyMap<Key, Entry>;

/** An entry, and the path into its value that the rest of the key names. */
export interface Found {
  readonly entry: Entry;
  readonly path: readonly string[];
}

/** The lookups that only a container with modules in it needs. `compose` brings them, so others can do without. */
export interface Modules {
  findSymbol(table: Table, home: string, key: symbol): Found | undefined;
  /** What fills `name` for the module at `home`: the same name in the nearest container around it. */
  findOutside(table: Table, home: string, name: Key): Found | undefined;
  /** The host's input, if `entry` is a module's that means the same. */
  sharedInput(table: Table, entry: Entry): Entry | undefined;
  absence: typeof absence;
}

export const isVisible = (entry: Entry, home: string): boolean =>
  !entry.private || home.startsWith(entry.mount);

/** What `key` means to a service at `home`, private or not: the longest defined name, then a path. */
export function find(table: Table, home: string, key: Key): Found | undefined {
  const { entries, modules } = table;
  if (typeof key === 'symbol')
    return modules ? modules.findSymbol(table, home, key) : whole(entries.get(key));
  // No value is nested deeper than the limit, which keeps this linear in the length of the key.
  for (let end = key.length, depth = 0; end >= 0 && depth <= MAX_NESTING; depth++) {
    const entry = entries.get(home + key.slice(0, end));
    // A host may give a service of its own a name that begins with the module's namespace.
    if (entry?.mount.startsWith(home)) return { entry, path: depth ? key.slice(end + 1).split('.') : NONE };
    end = key.lastIndexOf('.', end - 1);
  }
  return undefined;
}

export const whole = (entry: Entry | undefined): Found | undefined => entry && { entry, path: NONE };

/** Why `key` gives nothing at `home`. `wanted` starts the sentence: `"a" needs "b", which` or just `"b"`. */
export const absence = (table: Table, home: string, key: Key, wanted: string, hint?: string): Problem =>
  table.modules?.absence(table, home, key, wanted, hint) ??
  missing(key, wanted, nearest(table, home, key), hint);

export const missing = (key: Key, wanted: string, ...fixes: (string | undefined)[]): Problem =>
  problem('MISSING', [key], `${wanted} is not defined.`, fixes.filter(Boolean).join(' '));

// Each suggestion reads every name, so a huge graph with much missing gets them only for its first problems.
const budgets = new WeakMap<Entries, number>();

export function nearest({ entries }: Table, home: string, key: Key): string | undefined {
  const spent = (budgets.get(entries) ?? 0) + Math.max(0, entries.size - 1000);
  budgets.set(entries, spent);
  if (spent > 500_000 || typeof key !== 'string') return undefined;
  const names = [...entries.values()].flatMap((entry) =>
    typeof entry.key === 'string' && entry.key.startsWith(home) && isVisible(entry, home)
      ? entry.key.slice(home.length)
      : [],
  );
  const mounted = names.find((name) => name.endsWith(`.${key}`) || name.startsWith(`${key}.`));
  return (
    suggest(key, names) ??
    (mounted ? `Did you mean ${quote(mounted)}?` : suggest(key.split('.')[0] as string, names))
  );
}
