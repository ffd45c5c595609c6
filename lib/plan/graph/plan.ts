// Finds the node of an entry, of a tag or of a key, and makes it the first time.
import { type Entry, flatten, toEntry } from '../../container/entry.ts';
import { findEntry, isVisible, sharedInput } from '../../container/lookup.ts';
import type { Table } from '../../container/table.ts';
import { type ArgumentSource, passing, type Recipe } from '../../definitions/records/recipe.ts';
import { failure } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { isKey, type Key, NONE } from '../../values/plain.ts';
import { createNode } from './node.ts';
import type { Node, Plan } from './state.ts';

export const createPlan = (
  table: Table,
  inherited?: Plan['inherited'],
  openScopes: readonly string[] = NONE,
): Plan => ({
  table,
  nodes: new Map(),
  inherited,
  openScopes,
  inputs: undefined,
  tagged: undefined,
  hasCommits: undefined,
  onStartEvent: undefined,
});

export function nodeOf(plan: Plan, entry: Entry): Node {
  let node = plan.nodes.get(entry);
  if (!node) {
    const shared = entry.recipe.input && sharedInput(plan.table, entry);
    node = shared ? nodeOf(plan, shared) : (plan.inherited?.(entry) ?? createNode(plan, entry));
    plan.nodes.set(entry, node);
  }
  return node;
}

export function inputsOf(plan: Plan): readonly Node[] {
  if (!plan.inputs) {
    const declared = flatten(plan.table.entries.values()).filter((entry) => entry.recipe.input);
    const nodes = new Set(declared.map((entry) => nodeOf(plan, entry)));
    plan.inputs = [...nodes].filter((node) => node.recipe.input);
  }
  return plan.inputs;
}

/** Whether any service has a commit step. */
export function hasCommits(plan: Plan): boolean {
  plan.hasCommits ??= flatten(plan.table.entries.values()).some(({ recipe }) => recipe.commit !== undefined);
  return plan.hasCommits;
}

export function taggedIn(plan: Plan, tag: string): readonly Entry[] {
  if (!plan.tagged) {
    plan.tagged = new Map();
    for (const entry of flatten(plan.table.entries.values())) {
      // A module's input is found under its own name already.
      if (entry.recipe.input && entry.home) continue;
      for (const each of new Set(entry.tags)) {
        if (!plan.tagged.get(each)?.push(entry)) plan.tagged.set(each, [entry]);
      }
    }
  }
  return plan.tagged.get(tag) ?? [];
}

/** The node that gives the value of `source` to `asker`: an entry's own node, or else a transient outside the table. */
export function nodeFor(plan: Plan, source: ArgumentSource, asker: Key, home: string): Node {
  const found = source.kind === 'lookup' ? findEntry(plan.table, home, source.key) : undefined;
  if (found?.path.length === 0 && isVisible(found.entry, home)) return nodeOf(plan, found.entry);
  return innerNode(plan, { ...passing('request', source), lifetime: 'transient' }, asker, home);
}

/** A node outside the table. Paths and graphs show it as a part of `owner`. */
export const innerNode = (plan: Plan, recipe: Recipe, owner: Key, home: string): Node =>
  createNode(plan, { ...toEntry(owner, recipe), home, inner: true });

/** The node for a key that a caller gave: a name, a path, a symbol or a class. */
export function nodeOfKey(plan: Plan, key: unknown): Node {
  if (isKey(key)) return nodeFor(plan, { kind: 'lookup', key }, key, '');
  if (typeof key === 'function') return nodeOfClass(plan, key);
  throw failure('MISSING', [], `A key is a string, a symbol or a class, not ${typeOf(key)}.`);
}

function nodeOfClass(plan: Plan, key: { readonly name: string }): Node {
  const all = [...plan.table.entries.values()].filter((entry) => entry.recipe.builds === key);
  const [entry, ...others] = all.filter((each) => isVisible(each, ''));
  if (entry && others.length === 0) return nodeOf(plan, entry);
  const subject = `The class ${quote(key.name)} is built by`;
  if (!entry) throw failure(all[0] ? 'PRIVATE' : 'MISSING', [key.name], `${subject} no public definition.`);
  const names = [entry, ...others].map((each) => quote(each.key)).join(' and ');
  throw failure('DUPLICATE', [key.name], `${subject} ${names}.`, 'Resolve one of them by name.');
}
