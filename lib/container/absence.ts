// Makes the problem for a key that is missing or private, with a suggestion.
import { type Problem, problem } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import type { Key } from '../values/plain.ts';
import { findEntry, findOutside, isVisible } from './lookup.ts';
import { qualify } from './namespaces.ts';
import type { Table } from './table.ts';

/** `wanted` starts the sentence: `"a" needs "b", which` or just `"b"`. */
export function absence(table: Table, home: string, key: Key, wanted: string, hint?: string): Problem {
  const found = findEntry(table, home, key)?.entry;
  if (found && !isVisible(found, home)) {
    const what = `${wanted} is private to ${quote(found.mount.slice(0, -1))}.`;
    return problem('PRIVATE', [found.key], what, 'Use one of its public services.');
  }
  const fix = findOutside(table, home, key)
    ? `To get the host's, add ${quote(key)}: asExternal() to the module.`
    : nearest(table, home, key);
  return problem(
    'MISSING',
    [qualify(home, key)],
    `${wanted} is not defined.`,
    [fix, hint].filter(Boolean).join(' '),
  );
}

// Each suggestion reads every name in the table. So suggestions are cached, and a container with many missing names
// gets only the first few.
const MOST_SUGGESTIONS = 100;
const MOST_NAMES_READ = 500_000;
const suggestionsByTable = new WeakMap<Table, Map<string, string | undefined>>();

/** `Did you mean "x"?` for the nearest name that a service at `home` can see. */
export function nearest(table: Table, home: string, key: Key): string | undefined {
  if (typeof key !== 'string') return undefined;
  const known = suggestionsByTable.get(table) ?? new Map<string, string | undefined>();
  suggestionsByTable.set(table, known);
  const question = JSON.stringify([home, key]);
  if (known.has(question)) return known.get(question);
  if (known.size >= MOST_SUGGESTIONS || known.size * table.entries.size > MOST_NAMES_READ) return undefined;
  known.set(question, searchNames(table, home, key));
  return known.get(question);
}

function searchNames({ entries }: Table, home: string, key: string): string | undefined {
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
