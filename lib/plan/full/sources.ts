import { type Entry, flatten } from '../../container/entry.ts';
import { isVisible } from '../../container/lookup.ts';
import { problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';
import type { Argument } from '../argument.ts';
import { type Node, report } from '../node.ts';
import { nodeFor, type Plan } from '../plan.ts';
import { dependOn, findFor, lookUp, named, type RareSource, UNRESOLVED } from '../wire.ts';
import type { Contracts } from './contracts.ts';

export function wireRare(node: Node, source: RareSource): Argument {
  const { plan, entry, contracts } = node;
  switch (source.kind) {
    case 'optional':
      if (!findFor(node, source.key)) return { kind: 'constant', value: source.fallback };
      return source.lazy
        ? wireRare(node, { kind: 'lazy', source: { ...source, lazy: false } })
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
    case 'filler':
      return fillerOf(node, source.name);
    case 'properties':
      return (contracts as Contracts).properties(source.partial);
    case 'gate':
      return { kind: 'constant', value: contracts?.gate };
  }
}

function taggedIn(plan: Plan, tag: string): readonly Entry[] {
  if (!plan.tagged) {
    plan.tagged = new Map();
    for (const entry of flatten(plan.table.entries.values())) {
      for (const each of new Set(entry.tags)) {
        const list = plan.tagged.get(each) ?? [];
        plan.tagged.set(each, list);
        // A module's input is found under its own name already.
        if (!(entry.recipe.input && entry.home)) list.push(entry);
      }
    }
  }
  return plan.tagged.get(tag) ?? [];
}

function fillerOf(external: Node, name: Key): Argument {
  const { recipe, contracts, key } = external;
  if (recipe.dependencies || contracts?.waives(name) || findFor(external, name)) return named(external, name);
  const fix = `Define ${quote(name)} in the host, or fill it with register or override.`;
  report(external, problem('MISSING', [], `${quote(key)} is an external that nothing fills.`, fix));
  return UNRESOLVED;
}
