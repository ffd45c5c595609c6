// Gives each node of a graph a unique id.
import type { Entry } from '../container/entry.ts';
import type { Node } from '../plan/graph/state.ts';
import type { Key } from '../values/plain.ts';
import { entryOf, type PlannedService } from './services.ts';

/** The ids of one graph. A key may be defined for one service and missing for another. That key then has two ids. */
export interface Ids {
  /** False for a node outside the graph: a service of the parent container that the child container has shadowed. */
  has(node: Node): boolean;
  ofService(service: PlannedService): string;
  ofNode(node: Node): string;
  ofDefined(key: Key): string;
  ofMissing(key: Key): string;
}

export function assignIds(byEntry: ReadonlyMap<Entry, PlannedService>, missing: readonly Key[]): Ids {
  const services = [...new Set(byEntry.values())];
  const texts = distinct([...services.map((service) => entryOf(service).key), ...missing].map(String));
  const ids = new Map([...services, ...missing].map((subject, i) => [subject, texts[i] as string]));
  const ofService = (service: PlannedService): string => ids.get(service) as string;

  const byKey = new Map<Key, string>();
  for (const [{ key, inner }, service] of byEntry) if (!inner) byKey.set(key, ofService(service));
  return {
    has: (node) => byEntry.has(node.entry),
    ofService,
    ofNode: (node) => ofService(byEntry.get(node.entry) as PlannedService),
    ofDefined: (key) => byKey.get(key) ?? String(key),
    ofMissing: (key) => ids.get(key) ?? String(key),
  };
}

/** Makes the texts unique: `db`, `db`, `db` become `db`, `db #2`, `db #3`. */
function distinct(texts: readonly string[]): string[] {
  const taken = new Set(texts);
  const counts = new Map<string, number>();
  return texts.map((text) => {
    let count = (counts.get(text) ?? 0) + 1;
    while (count > 1 && taken.has(`${text} #${count}`)) count++;
    counts.set(text, count);
    return count > 1 ? `${text} #${count}` : text;
  });
}
