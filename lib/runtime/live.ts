import { absence } from '../container/lookup.ts';
import { TenonError } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import { MINIFIED } from '../plan/convention.ts';
import { captiveProblem } from '../plan/lifetimes.ts';
import type { Node } from '../plan/node.ts';
import { nodeFor } from '../plan/plan.ts';
import { demandSound } from '../plan/prepare.ts';
import { readSignature } from '../plan/signature/read.ts';
import { findFor } from '../plan/wire.ts';
import type { Fields, Key } from '../values/plain.ts';
import type { Scope } from './scope.ts';
import { findMisfit, noScope } from './shape.ts';
import type { Unit } from './unit.ts';

/** The object that resolves a name when it is read. `known` holds the explicit dependencies. */
export function liveObject(
  unit: Unit,
  scope: Scope,
  known: Fields,
  read: (target: Node) => unknown,
): unknown {
  const defines = (name: Key): boolean => !isNeverRead(name) && findFor(unit.node, name) !== undefined;
  return new Proxy(known, {
    has: (_, name) => name in known || defines(name),
    get(_, name) {
      if (name === Symbol.toPrimitive) return () => '[object Object]';
      const isOwn = Object.hasOwn(known, name) || isNeverRead(name) || (name in known && !defines(name));
      return isOwn ? known[name] : read(locate(unit, scope, name));
    },
  });
}

/** What awaits, prints or coerces an object asks it for these. */
const isNeverRead = (name: Key): boolean =>
  typeof name === 'symbol' || /^(then|toJSON|\$\$typeof)$/.test(name);

/** A read that finds nothing often means that the parameter was meant to name a service. */
function explain({ recipe, plan }: Node): string {
  const [only, more] = readSignature(recipe.target) ?? [];
  if (only?.kind !== 'name' || more || recipe.args) return MINIFIED;
  const meant = suggest(only.name, plan.table.entries.keys()) ?? 'If it takes no services, give it args: [].';
  return `No service is named ${quote(only.name)}, so that parameter got the live object. ${meant}\n  ${MINIFIED}`;
}

const targetsByReader = new WeakMap<Node, Map<Key, Node>>();

/** Makes, at the time of a read, the checks that could not be made ahead. */
function locate({ node, root }: Unit, scope: Scope, name: Key): Node {
  const { plan, key, entry } = node;
  const targets = targetsByReader.get(node) ?? new Map<Key, Node>();
  let target = targets.get(name);
  if (!target) {
    if (!findFor(node, name)) {
      const wanted = `${quote(key)} reads ${quote(name)}, which`;
      throw new TenonError(absence(plan.table, entry.home, name, wanted, explain(node)));
    }
    target = demandSound(nodeFor(plan, { kind: 'lookup', key: name }, key, entry.home));
    targetsByReader.set(node, targets.set(name, target));
  }
  const misfit = findMisfit(scope.shape, target);
  if (!misfit) return target;
  const outlives = node.scope || scope === root.scope;
  throw outlives ? new TenonError(captiveProblem(node, misfit.at(-1) as Node, misfit)) : noScope(misfit);
}
