// Finds the reads of the live object that may run, and warns of those that may fail. Planning does not use them.
import { nearest } from '../../container/absence.ts';
import { formatPath, quote } from '../../errors/words.ts';
import { allUses, methodsOf } from '../../reader/body/inherited-uses.ts';
import { isRead, type NameRead } from '../../reader/body/own-uses.ts';
import { authoredSourceOf } from '../../reader/signature/signature.ts';
import type { Key } from '../../values/plain.ts';
import { NONE } from '../../values/plain.ts';
import { captiveFix, lateCaptiveOf } from '../check/lifetimes.ts';
import { prepare } from '../check/prepare.ts';
import { keysAlong, needsFirst } from '../graph/node.ts';
import { nodeOf } from '../graph/plan.ts';
import type { Node } from '../graph/state.ts';
import { explore, routeTo } from '../graph/walk.ts';
import { findFor } from '../link/reference.ts';
import { isLookedUp } from '../link/services-object.ts';

/**
 * Something that may be wrong, where a problem is certainly wrong. `what` follows the service's name in the message. A
 * strict check reports a warning as an `UNSURE` problem.
 */
export type Warning = readonly [what: string, fix?: string];

const lateReadsByNode = /* @__PURE__ */ new WeakMap<Node, readonly NameRead[]>();

/** The reads of the live object for which no value is prepared before the call. */
function lateReadsOf(node: Node): readonly NameRead[] {
  const position = node.args.findIndex(({ kind }) => kind === 'live');
  const live = node.args[position];
  if (live?.kind !== 'live') return NONE;
  if (!lateReadsByNode.has(node)) {
    const [own, ahead] = live.items.map((item) => new Set(item.kind === 'object' ? item.keys : NONE)) as [
      Set<Key>,
      Set<Key>,
    ];
    const isReported = (name: Key): boolean => node.problems.some(({ path }) => path[0] === name);
    const reads = allUses(node.recipe.target, position).filter(isRead);
    lateReadsByNode.set(
      node,
      reads.filter(
        ({ name, copied }) => !(copied || own.has(name) || ahead.delete(name) || isReported(name)),
      ),
    );
  }
  return lateReadsByNode.get(node) as NameRead[];
}

function nodeReadBy(node: Node, { name }: NameRead): Node | undefined {
  const found = isLookedUp(node, name) ? findFor(node, name) : undefined;
  return found && prepare(nodeOf(node.plan, found.entry));
}

/** The services that `node` may read from the live object, besides those that it is known to need. */
export const lateTargetsOf = (node: Node): Node[] =>
  lateReadsOf(node)
    .flatMap((read) => nodeReadBy(node, read) ?? [])
    .filter((each) => !node.reads?.has(each));

export function warnOfLateReads(node: Node): Warning | undefined {
  for (const read of lateReadsOf(node)) {
    const warning = warnOfRead(node, read);
    if (warning) return warning;
  }
  const route = lateCaptiveOf(node, lateTargetsOf);
  if (!route) return undefined;
  const captive = route.at(-1) as Node;
  const fix = captiveFix(node, captive);
  return [
    `may read ${quote(captive.key)}, which does not live as long (${formatPath(keysAlong([node, ...route]))})`,
    fix,
  ];
}

function warnOfRead(node: Node, read: NameRead): Warning | undefined {
  const { name, timing } = read;
  const reads = `may read ${quote(name)}, which`;
  const target = nodeReadBy(node, read);
  if (!target) {
    if (name in {}) return undefined;
    if (findFor(node, name)) return [`${reads} the live object never resolves`];
    return [`${reads} is not defined`, nearest(node.plan.table, node.entry.home, name)];
  }

  // A method that `init` or `calls` names runs before the service is built, too.
  const isBuilding = timing !== 'later' || stepTextsOf(node).some((source) => source.includes(name));
  const unbuilt = unbuiltFor(node, target, isBuilding);
  if (isBuilding && node.lifetime !== 'transient' && unbuilt.has(node)) {
    const cycle = formatPath(keysAlong(routeTo(node, unbuilt)));
    return [`${reads} needs it in turn (${cycle})`, 'Read it only once construction is over.'];
  }
  if (![...unbuilt.keys()].some((each) => each !== node && looksAsync(each))) return undefined;
  return [`${reads} may have to be awaited, and the live object cannot wait`, `Destructure ${quote(name)}.`];
}

/**
 * The nodes that a read of `target` may still have to build. A singleton that reaches the live object may be among
 * them, because `start` builds those last.
 */
function unbuiltFor(reader: Node, target: Node, isBuilding: boolean): Map<Node, Node | undefined> {
  const isStarting = isBuilding && reader.lifetime === 'singleton';
  const isUnbuilt = (node: Node): boolean => {
    const { lifetime, recipe, reachesLiveObject } = node;
    if (lifetime === 'transient') return true;
    const isStarted =
      lifetime === 'singleton' && recipe.eager !== false && !(isStarting && reachesLiveObject);
    return !isStarted && !reader.reads?.has(node);
  };
  return explore([target].filter(isUnbuilt), (node) => needsFirst(node).filter(isUnbuilt));
}

const stepTextsOf = ({ steps, recipe }: Node): string[] =>
  steps.flatMap(({ method }) =>
    typeof method === 'function' ? authoredSourceOf(method) : methodsOf(recipe.target, method),
  );

const looksAsync = (node: Node): boolean =>
  [authoredSourceOf(node.recipe.target), ...stepTextsOf(node)].some((source) =>
    /^async\b(?!\s*=>)/.test(source),
  );
