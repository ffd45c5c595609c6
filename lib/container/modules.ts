import { problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Key } from '../values/plain.ts';
import type { Entry } from './entry.ts';
import { type Found, find, isVisible, type Modules, missing, nearest, whole } from './lookup.ts';
import type { Table } from './table.ts';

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

export const MODULES: Modules = {
  findSymbol({ entries }, home, key) {
    const exact = entries.get(qualify(home, key));
    if (exact?.mount.startsWith(home)) return whole(exact);
    // A module's symbol can be used from outside, as long as only one mount has it.
    const [entry, another] = [...entries.values()].filter(
      ({ name, mount }) => name === key && mount.startsWith(home),
    );
    return another ? undefined : whole(entry);
  },

  findOutside,
  sharedInput,

  absence(table, home, key, wanted, hint) {
    const found = find(table, home, key)?.entry;
    if (found && !isVisible(found, home)) {
      const what = `${wanted} is private to ${quote(found.mount.slice(0, -1))}.`;
      return problem('PRIVATE', [found.key], what, 'Use one of its public services.');
    }
    const fix = findOutside(table, home, key)
      ? `To get the host's, add ${quote(key)}: asExternal() to the module.`
      : nearest(table, home, key);
    return missing(qualify(home, key), wanted, fix, hint);
  },
};

function findOutside(table: Table, home: string, name: Key): Found | undefined {
  for (let outer = home; outer; ) {
    outer = outer.slice(0, outer.lastIndexOf('.', outer.length - 2) + 1);
    const found =
      (typeof name === 'string' || table.entries.has(qualify(outer, name))) && find(table, outer, name);
    if (found && isVisible(found.entry, outer)) return found;
  }
  return undefined;
}

/** A module that declares an input with other options than its host keeps its own, so that both hold. */
function sharedInput(table: Table, { recipe: { input, dispose }, home }: Entry): Entry | undefined {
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
