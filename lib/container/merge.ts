import equal from 'fast-deep-equal';
import { type Problem, TenonError } from '../errors/error.ts';
import { isSchema } from '../needs/schema.ts';
import { MAX_NESTING } from '../values/limits.ts';
import { entriesOf, isPlain, type Key } from '../values/plain.ts';
import type { Entry } from './entry.ts';
import { fill, fillerOf, holesOf } from './holes.ts';
import type { Options } from './options.ts';
import { duplicate, type Table, toTable } from './table.ts';

export function mergeTables(tables: readonly Table[]): Table {
  const entries = new Map<Key, Entry>();
  const problems: Problem[] = [];
  for (const table of tables) {
    for (const [key, entry] of table.entries) {
      const known = entries.get(key);
      const united = known ? unite(known, entry) : entry;
      if (united) entries.set(key, united);
      else {
        problems.push(
          duplicate(key, 'The merged containers define it differently: rename one, or compose them.'),
        );
      }
    }
  }
  if (problems.length > 0) throw new TenonError(problems);
  return toTable(entries, tables.map((table) => table.options).reduce(mergeOptions, {}));
}

/** The earlier container's options win. */
const mergeOptions = (first: Options, next: Options): Options => ({
  strict: first.strict ?? next.strict,
  codegen: first.codegen ?? next.codegen,
  onEvent: first.onEvent ?? next.onEvent,
  factories: { ...next.factories, ...first.factories },
  proxies: { ...next.proxies, ...first.proxies },
});

/** One entry for both, if they agree: either may be a hole, and the needs of both bind what fills it. */
function unite(a: Entry, b: Entry): Entry | undefined {
  if (isSame(a, b)) return a;
  const [ours, theirs] = [fillerOf(a), fillerOf(b)];
  if (ours && theirs && !isSame(ours, theirs)) return undefined;
  const known = holesOf(a);
  const added = holesOf(b).filter((hole) => !known.some((each) => isEqual(each.record, hole.record)));
  const filler = ours ?? theirs;
  return filler ? fill([...known, ...added], filler) : fill(added, a);
}

const isSame = (a: Entry, b: Entry): boolean =>
  a === b ||
  (a.home === b.home &&
    a.private === b.private &&
    isEqual(a.record, b.record) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, i) => isSame(part, b.parts[i] as Entry)));

/**
 * `fast-deep-equal` takes two `Map`s, or two instances with different `#private` state, for equal; it skips
 * symbol keys, throws on objects with no prototype and overflows on cycles. So it is given outlines: plain data
 * as nested arrays, and a number in place of everything that is compared by identity.
 */
function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  const numbers = new Map<unknown, number>();
  const numberOf = (value: unknown): number =>
    numbers.get(value) ?? numbers.set(value, numbers.size).size - 1;
  // Data whose parts point at each other has a vast number of paths, so each part is outlined once.
  const outlines = new Map<unknown, unknown>();

  function outline(value: unknown, inside: unknown[]): unknown {
    if (outlines.has(value)) return outlines.get(value);
    const isData = Array.isArray(value) || (isPlain(value) && !isSchema(value));
    if (!isData || inside.includes(value) || inside.length > MAX_NESTING + 2) return numberOf(value);
    const fields = entriesOf(value as never).map(
      ([key, item]) => [numberOf(key), outline(item, [...inside, value])] as const,
    );
    outlines.set(value, [Array.isArray(value), fields.sort(([x], [y]) => x - y)]);
    return outlines.get(value);
  }

  return equal(outline(a, []), outline(b, []));
}
