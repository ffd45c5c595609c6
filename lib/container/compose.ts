// `compose`: mounts modules under their namespaces.
import { failure, type Problem, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Key } from '../values/plain.ts';
import { type Entry, flatten, toEntry } from './entry.ts';
import { qualify } from './namespaces.ts';
import { duplicate, type Table, toTable } from './table.ts';

export function composeTables(host: Table, modules: readonly (readonly [Key, Table])[]): Table {
  const entries = new Map(host.entries);
  const problems: Problem[] = [];
  for (const [namespace, module] of modules) {
    if (typeof namespace !== 'string' || namespace.split('.').includes('')) {
      const what = `${quote(namespace)} cannot be a namespace.`;
      throw failure('DEFINITION', [namespace], what, 'Use a name such as "billing".');
    }
    for (const entry of module.entries.values()) {
      const moved = mount(entry, `${namespace}.`);
      if (entries.has(moved.key)) problems.push(duplicate(moved.key, 'Compose under another namespace.'));
      entries.set(moved.key, moved);
    }
    // A module's input `user` is also declared in the host as `user`, with no prefix, so that all modules share it.
    for (const { recipe, record, home } of flatten(module.entries.values(), (entry) => !entry.mount)) {
      if (!recipe.input || home) continue;
      const { name } = recipe.input;
      const taken = entries.get(name);
      if (!taken) entries.set(name, toEntry(name, recipe, record));
      else if (!flatten([taken]).some((each) => each.recipe.input && each.recipe.scope === recipe.scope)) {
        const fix = `In ${quote(namespace)} it is an input, so here it must be one, of the same scope.`;
        problems.push(duplicate(name, fix));
      }
    }
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, host.options);
}

const mount = (entry: Entry, prefix: string): Entry => ({
  ...entry,
  key: qualify(prefix + entry.mount, entry.name),
  mount: prefix + entry.mount,
  home: prefix + entry.home,
  parts: entry.parts.length > 0 ? entry.parts.map((part) => mount(part, prefix)) : entry.parts,
  private: entry.private || entry.recipe.input !== undefined,
});
