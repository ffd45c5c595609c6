import { type Entry, NONE } from '../container/entry.ts';
import { absence, type Found, find, findOutside, isVisible } from '../container/lookup.ts';
import type { Source } from '../definitions/recipe.ts';
import { problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { type Key, keysOf } from '../values/plain.ts';
import { type Argument, pathReader } from './argument.ts';
import { hasNeed, underContract } from './contracts.ts';
import { servicesFor } from './convention.ts';
import { type Node, report } from './node.ts';
import { nodeFor, nodeOf, taggedIn } from './plan.ts';

export const ABSENT: Argument = { kind: 'constant', value: undefined };

/** Turns a source into an argument, adding to `node` the edges that it needs and the problems that it has. */
export function wire(node: Node, source: Source): Argument {
  const { plan, entry } = node;
  switch (source.kind) {
    case 'constant':
      return source;
    case 'lookup':
      return lookUp(node, source.key);
    case 'optional':
      if (!findFor(node, source.key)) return { kind: 'constant', value: source.fallback };
      return source.lazy
        ? wire(node, { kind: 'lazy', source: { ...source, lazy: false } })
        : lookUp(node, source.key, source);
    case 'lazy': {
      const target = nodeFor(plan, source.source, node.key, entry.home);
      node.lazies = [...node.lazies, target];
      return { kind: 'lazy', node: target };
    }
    case 'tagged': {
      const members = taggedIn(plan, source.tag).filter((each) => isVisible(each, entry.home));
      return { kind: 'array', items: members.map((each) => dependOn(node, each)) };
    }
    case 'part':
      return dependOn(node, entry.parts[source.index] as Entry);
    case 'array':
    case 'object':
      return { ...source, items: source.items.map((item) => wire(node, item)) };
    case 'named':
      return named(node, source.name);
    case 'properties': {
      if (node.contracts) node.contracts.beforeCall = false;
      const keys = declaredNames(node).filter(
        (name) => !source.partial || node.recipe.dependencies?.has(name) || findFor(node, name),
      );
      return { kind: 'object', keys, items: keys.map((name) => named(node, name)) };
    }
    case 'gate':
      return { kind: 'constant', value: node.contracts?.gate };
    case 'services':
      return servicesFor(node, source.of, source.position);
  }
}

/** The names that the definition itself mentions, in `dependencies` or in a need. */
export const declaredNames = ({ recipe, contracts }: Node): readonly Key[] =>
  recipe.dependencies || contracts
    ? [...new Set([...(recipe.dependencies?.keys() ?? []), ...keysOf(contracts?.needs ?? {})])]
    : NONE;

/** The dependency called `name`: the explicit one, or else the service of that name. */
export function named(node: Node, name: Key, optional = false, hint?: string): Argument {
  const explicit = node.recipe.dependencies?.get(name);
  if (explicit) return underContract(node, name, wire(node, explicit));
  const { contracts } = node;
  const waived = hasNeed(node, name) && contracts?.gate.contract(name, contracts.needs[name]).optional;
  if ((optional || waived) && !findFor(node, name)) {
    // A parameter's own default applies where the need has nothing to say about absence.
    return waived ? underContract(node, name, ABSENT) : ABSENT;
  }
  const otherwise = optional || waived ? { fallback: undefined } : undefined;
  return underContract(node, name, lookUp(node, name, otherwise, hint));
}

export function findFor({ plan, entry, recipe }: Node, key: Key): Found | undefined {
  if (recipe.tag === 'external') return findOutside(plan.table.entries, entry.home, key);
  const found = find(plan.table.entries, entry.home, key);
  return found && isVisible(found.entry, entry.home) ? found : undefined;
}

function lookUp(node: Node, key: Key, otherwise?: { fallback: unknown }, hint?: string): Argument {
  const found = findFor(node, key);
  if (found?.path.length === 0) return dependOn(node, found.entry);

  const asked = node.recipe.tag === 'request' && node.key === key;
  const wanted = asked ? quote(key) : `${quote(node.key)} needs ${quote(key)}, which`;
  if (found) {
    const read = pathReader(found.entry.key, found.path, wanted, otherwise);
    return { kind: 'path', index: node.deps.push(nodeOf(node.plan, found.entry)) - 1, read };
  }
  if (node.recipe.tag === 'external') {
    const fix = `Define ${quote(key)} in the host, or fill it with register or override.`;
    report(node, problem('MISSING', [], `${quote(node.key)} is an external that nothing fills.`, fix));
  } else {
    report(node, absence(node.plan.table.entries, node.entry.home, key, wanted, hint));
  }
  return { kind: 'unresolved' };
}

// One for each index serves every node, which keeps a large plan small.
const DEPENDENCIES: Argument[] = [];

function dependOn(node: Node, entry: Entry): Argument {
  const index = node.deps.push(nodeOf(node.plan, entry)) - 1;
  DEPENDENCIES[index] ??= { kind: 'dependency', index };
  return DEPENDENCIES[index];
}
