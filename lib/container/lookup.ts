import { type Problem, problem } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import { MAX_NESTING } from '../values/limits.ts';
import type { Key } from '../values/plain.ts';
import { type Entry, NONE } from './entry.ts';

export type Entries = ReadonlyMap<Key, Entry>;

/** An entry, and the path into its value that the rest of the key names. */
export interface Found {
  readonly entry: Entry;
  readonly path: readonly string[];
}

// A symbol cannot be prefixed, so each mount gets a stand-in: always the same one, or `merge` could not
// see that a module was reached twice.
const standIns = new Map<symbol, Map<string, symbol>>();

export function qualify(prefix: string, name: Key): Key {
  if (!prefix) return name;
  if (typeof name === 'string') return prefix + name;
  const byPrefix = standIns.get(name) ?? new Map<string, symbol>();
  standIns.set(name, byPrefix);
  if (!byPrefix.has(prefix)) byPrefix.set(prefix, Symbol(prefix + name.description));
  return byPrefix.get(prefix) as symbol;
}

export const isVisible = (entry: Entry, home: string): boolean =>
  !entry.private || home.startsWith(entry.mount);

/** What `key` means to a service at `home`, private or not: the longest defined name, then a path. */
export function find(entries: Entries, home: string, key: Key): Found | undefined {
  // A host may give a service of its own a name that begins with the module's namespace.
  const exact = entries.get(qualify(home, key));
  if (exact?.mount.startsWith(home)) return { entry: exact, path: NONE };
  if (typeof key === 'symbol') return findMounted(entries, home, key);
  // No value is nested deeper than the limit, which keeps this linear in the length of the key.
  let dot = key.lastIndexOf('.');
  for (let depth = 0; dot >= 0 && depth < MAX_NESTING; depth++) {
    const entry = entries.get(home + key.slice(0, dot));
    if (entry?.mount.startsWith(home)) return { entry, path: key.slice(dot + 1).split('.') };
    dot = key.lastIndexOf('.', dot - 1);
  }
  return undefined;
}

/** A module's symbol can be used from outside, as long as only one mount has it. */
function findMounted(entries: Entries, home: string, key: symbol): Found | undefined {
  const [entry, another] = [...entries.values()].filter(
    ({ name, mount }) => name === key && mount.startsWith(home),
  );
  return entry && !another ? { entry, path: NONE } : undefined;
}

/** What fills `name` for the module at `home`: the same name in the nearest container around it. */
export function findOutside(entries: Entries, home: string, name: Key): Found | undefined {
  for (let outer = home; outer; ) {
    outer = outer.slice(0, outer.lastIndexOf('.', outer.length - 2) + 1);
    const found =
      (typeof name === 'string' || entries.has(qualify(outer, name))) && find(entries, outer, name);
    if (found && isVisible(found.entry, outer)) return found;
  }
  return undefined;
}

/** Why `key` gives nothing at `home`. `wanted` starts the sentence: `"a" needs "b", which` or just `"b"`. */
export function absence(entries: Entries, home: string, key: Key, wanted: string, hint?: string): Problem {
  const found = find(entries, home, key)?.entry;
  if (found && !isVisible(found, home)) {
    const what = `${wanted} is private to ${quote(found.mount.slice(0, -1))}.`;
    return problem('PRIVATE', [found.key], what, 'Use one of its public services.');
  }
  const fix = findOutside(entries, home, key)
    ? `To get the host's, add ${quote(key)}: asExternal() to the module.`
    : nearest(entries, home, key);
  return problem(
    'MISSING',
    [qualify(home, key)],
    `${wanted} is not defined.`,
    [fix, hint].filter(Boolean).join(' '),
  );
}

// Each suggestion reads every name, so a huge graph with much missing gets them only for its first problems.
const budgets = new WeakMap<Entries, number>();

function nearest(entries: Entries, home: string, key: Key): string | undefined {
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
