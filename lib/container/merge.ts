// `merge`: the flat union of several containers.
import type { Hole } from '../definitions/records/recipe.ts';
import { type Problem, TenonError } from '../errors/error.ts';
import { groupBy, type Key } from '../values/plain.ts';
import type { Entry } from './entry.ts';
import { fillHoles, holesOf, withoutNeedLayers } from './holes.ts';
import type { TableOptions } from './options.ts';
import { createNumbering, type Numbering } from './sameness.ts';
import { duplicate, type Table, toTable } from './table.ts';

export function mergeTables(tables: readonly Table[]): Table {
  const all = tables.flatMap((table) => [...table.entries.values()]);
  const rivalsByKey = groupBy(all, ({ key }) => key);
  const numberOf = createNumbering();
  const entries = new Map<Key, Entry>();
  const problems: Problem[] = [];
  for (const [key, rivals] of rivalsByKey) {
    const united = unite(rivals, numberOf);
    if (united) entries.set(key, united);
    else
      problems.push(
        duplicate(key, 'The merged containers define it differently: rename one, or compose them.'),
      );
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, tables.map((table) => table.options).reduce(mergeOptions, {}));
}

/** The earlier container's options win. */
const mergeOptions = (first: TableOptions, next: TableOptions): TableOptions => ({
  strict: first.strict ?? next.strict,
  codegen: first.codegen ?? next.codegen,
  onEvent: first.onEvent ?? next.onEvent,
  factories: { ...next.factories, ...first.factories },
  proxies: { ...next.proxies, ...first.proxies },
});

/**
 * Joins the entries that have one key, or gives nothing if they conflict. Any of them may be an external. The service
 * that fills them must meet the needs of all.
 */
function unite(rivals: readonly Entry[], numberOf: Numbering): Entry | undefined {
  const first = rivals[0] as Entry;
  if (rivals.every((rival) => isSameEntry(first, rival, numberOf))) return first;
  const [filler, ...others] = rivals.map(withoutNeedLayers).filter(({ recipe }) => recipe.tag !== 'external');
  if (filler && !others.every((other) => isSameEntry(filler, other, numberOf))) return undefined;

  const holes = new Map<number, Hole>();
  for (const hole of rivals.flatMap(holesOf)) {
    const number = numberOf(hole.record);
    if (!holes.has(number)) holes.set(number, hole);
  }
  const core = filler ?? withoutNeedLayers(first);
  // An external that is still unfilled applies its own need.
  if (!filler) holes.delete(numberOf(core.record));
  return fillHoles([...holes.values()], core);
}

const isSameEntry = (a: Entry, b: Entry, numberOf: Numbering): boolean =>
  a === b ||
  (a.home === b.home &&
    a.private === b.private &&
    (a.record === b.record || numberOf(a.record) === numberOf(b.record)) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, i) => isSameEntry(part, b.parts[i] as Entry, numberOf)));
