// Turns a reference or a name into an argument, and adds the edges and problems that follow to the node.
import { absence } from '../../container/absence.ts';
import type { Entry } from '../../container/entry.ts';
import { type Found, findEntry, findOutside, isVisible } from '../../container/lookup.ts';
import type { Source } from '../../definitions/records/recipe.ts';
import { quote } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';
import { NONE } from '../../values/plain.ts';
import { pathReader } from '../graph/argument.ts';
import { isRequest, report } from '../graph/node.ts';
import { nodeFor, nodeOf, taggedIn } from '../graph/plan.ts';
import type { Argument, Node } from '../graph/state.ts';
import { bind, isWaived } from './contracts.ts';

export const ABSENT: Argument = { kind: 'constant', value: undefined };
export const UNRESOLVED: Argument = { kind: 'unresolved' };

export function wire(node: Node, source: Source): Argument {
  const { plan, entry } = node;
  switch (source.kind) {
    case 'constant':
      return source;
    case 'lookup':
      return lookUp(node, source.key);
    case 'part':
      return addDependency(node, entry.parts[source.index] as Entry);
    case 'array':
    case 'object':
      return { ...source, items: source.items.map((item) => wire(node, item)) };
    case 'optional':
      if (!findFor(node, source.key)) return { kind: 'constant', value: source.fallback };
      return source.lazy
        ? wire(node, { kind: 'lazy', source: { ...source, lazy: false } })
        : lookUp(node, source.key, source);
    case 'lazy': {
      const target = nodeFor(plan, source.source, node.key, entry.home);
      node.lazies.push(target);
      return { kind: 'lazy', node: target };
    }
    case 'tagged': {
      const members = taggedIn(plan, source.tag).filter((each) => isVisible(each, entry.home));
      return { kind: 'array', items: members.map((each) => addDependency(node, each)) };
    }
  }
}

/** The names that the definition itself mentions, in `dependencies` or in a need. */
export const declaredNames = ({ recipe, contracts }: Node): readonly Key[] =>
  recipe.dependencies || contracts
    ? [...new Set([...(recipe.dependencies?.keys() ?? []), ...(contracts?.names ?? [])])]
    : NONE;

/** The dependency called `name`: the explicit one, or else the service of that name. */
export function wireName(node: Node, name: Key, optional = false, hint?: string): Argument {
  const explicit = node.recipe.dependencies?.get(name);
  const waived = isWaived(node, name);
  const otherwise = optional || waived ? { fallback: undefined } : undefined;
  const isAbsent = !explicit && otherwise && !findFor(node, name);
  // The dependency is absent and no need handles that, so the parameter gets its own default.
  if (isAbsent && !waived) return ABSENT;
  const argument = explicit ? wire(node, explicit) : isAbsent ? ABSENT : lookUp(node, name, otherwise, hint);
  return bind(node, name, argument);
}

export function findFor({ plan, entry, recipe }: Node, key: Key): Found | undefined {
  if (recipe.tag === 'external') return findOutside(plan.table, entry.home, key);
  const found = findEntry(plan.table, entry.home, key);
  return found && isVisible(found.entry, entry.home) ? found : undefined;
}

function lookUp(node: Node, key: Key, otherwise?: { fallback: unknown }, hint?: string): Argument {
  const found = findFor(node, key);
  if (found?.path.length === 0) return addDependency(node, found.entry);

  const asked = isRequest(node) && node.key === key;
  const wanted = asked ? quote(key) : `${quote(node.key)} needs ${quote(key)}, which`;
  if (found) {
    const read = pathReader(found.entry.key, found.path, wanted, otherwise);
    return { kind: 'path', index: node.deps.push(nodeOf(node.plan, found.entry)) - 1, read };
  }
  report(node, absence(node.plan.table, node.entry.home, key, wanted, hint));
  return UNRESOLVED;
}

// All nodes share one argument object for each index, which keeps a large plan small.
const DEPENDENCIES: Argument[] = [];

function addDependency(node: Node, entry: Entry): Argument {
  const index = node.deps.push(nodeOf(node.plan, entry)) - 1;
  DEPENDENCIES[index] ??= { kind: 'dependency', index };
  return DEPENDENCIES[index];
}
