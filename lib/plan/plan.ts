import { type Entry, flatten, toEntry } from '../container/entry.ts';
import { find, isVisible } from '../container/lookup.ts';
import type { Table } from '../container/table.ts';
import { passing, type Source } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { isKey, type Key } from '../values/plain.ts';
import type { Argument } from './argument.ts';
import { createNode, type Node } from './node.ts';
import type { RareSource } from './wire.ts';

/** The steps of planning in which editions differ. */
export interface Planner {
  link(node: Node): void;
  /** Wires the sources that `wire` does not know. */
  wire(node: Node, source: RareSource): Argument;
  /** Comes once the node's dependencies are settled, and its lifetime is known. */
  settle(node: Node): void;
}

/** The graph of one container. It grows as keys are asked for, so nothing is planned that is never used. */
export interface Plan {
  readonly table: Table;
  readonly planner: Planner;
  readonly nodes: Map<Entry, Node>;
  /** In a child container, gives the parent's node for an entry that they share. */
  readonly inherited: ((entry: Entry) => Node | undefined) | undefined;
  inputs: readonly Node[] | undefined;
  tagged: Map<string, Entry[]> | undefined;
}

export const createPlan = (table: Table, planner: Planner, inherited?: Plan['inherited']): Plan => ({
  table,
  planner,
  nodes: new Map(),
  inherited,
  inputs: undefined,
  tagged: undefined,
});

export function nodeOf(plan: Plan, entry: Entry): Node {
  let node = plan.nodes.get(entry);
  if (!node) {
    const shared = plan.table.modules?.sharedInput(plan.table, entry);
    node = shared ? nodeOf(plan, shared) : (plan.inherited?.(entry) ?? createNode(plan, entry));
    plan.nodes.set(entry, node);
  }
  return node;
}

export function inputsOf(plan: Plan): readonly Node[] {
  plan.inputs ??= flatten(plan.table.entries.values())
    .filter((entry) => entry.recipe.input)
    .map((entry) => nodeOf(plan, entry))
    .filter((node, i, all) => node.recipe.input && all.indexOf(node) === i);
  return plan.inputs;
}

/** A node outside the table that gives what `source` gives to `asker`. Nothing keeps its value. */
export function nodeFor(plan: Plan, source: Source, asker: Key, home: string): Node {
  const found = source.kind === 'lookup' ? find(plan.table, home, source.key) : undefined;
  if (found?.path.length === 0 && isVisible(found.entry, home)) return nodeOf(plan, found.entry);
  const recipe = { ...passing('request', source), lifetime: 'transient' as const };
  return createNode(plan, { ...toEntry(asker, recipe), home, inner: true });
}

/** The node for a key that a caller gave: a name, a path, a symbol or a class. */
export function locate(plan: Plan, key: unknown): Node {
  if (isKey(key)) return nodeFor(plan, { kind: 'lookup', key }, key, '');
  if (typeof key === 'function') return builderOf(plan, key);
  throw failure('MISSING', [], `A key is a string, a symbol or a class, not ${typeOf(key)}.`);
}

function builderOf(plan: Plan, key: { readonly name: string }): Node {
  const all = [...plan.table.entries.values()].filter((entry) => entry.recipe.builds === key);
  const [entry, ...others] = all.filter((each) => isVisible(each, ''));
  if (entry && others.length === 0) return nodeOf(plan, entry);
  const subject = `The class ${quote(key.name)} is built by`;
  if (!entry) throw failure(all[0] ? 'PRIVATE' : 'MISSING', [key.name], `${subject} no public definition.`);
  const names = [entry, ...others].map((each) => quote(each.key)).join(' and ');
  throw failure('DUPLICATE', [key.name], `${subject} ${names}.`, 'Resolve one of them by name.');
}
