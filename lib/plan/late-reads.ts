// The reads of the live object that may run, and whether they would succeed. No plan depends on them.
import { nearest } from '../container/absence.ts';
import { NONE } from '../container/entry.ts';
import { formatPath, quote } from '../errors/words.ts';
import { sourceOf } from '../reader/signature.ts';
import { allUses } from '../reader/usage.ts';
import { isRead, type Read } from '../reader/uses.ts';
import { captiveFix, lateCaptiveOf } from './lifetimes.ts';
import { keysAlong, needsFirst } from './node.ts';
import { nodeOf } from './plan.ts';
import { prepare } from './prepare.ts';
import { isLookedUp } from './services-object.ts';
import type { Node } from './state.ts';
import { explore, routeTo } from './walk.ts';
import { findFor } from './wire.ts';

/** What is in doubt, and the fix if there is a better one than the usual. */
export type Doubt = readonly [what: string, fix?: string];

const known = /* @__PURE__ */ new WeakMap<Node, readonly Read[]>();

/** The reads of names that the live object is not given ahead. */
function lateReadsOf(node: Node): readonly Read[] {
  const position = node.args.findIndex(({ kind }) => kind === 'live');
  const live = node.args[position];
  if (live?.kind !== 'live') return NONE;
  if (!known.has(node)) {
    const given = new Set(live.items.flatMap((item) => (item.kind === 'object' ? item.keys : [])));
    const reads = allUses(node.recipe.target, position).filter(isRead);
    known.set(
      node,
      reads.filter(({ name, copied }) => !copied && !given.has(name)),
    );
  }
  return known.get(node) as Read[];
}

function targetOf(node: Node, { name }: Read): Node | undefined {
  const found = isLookedUp(node, name) ? findFor(node, name) : undefined;
  return found && prepare(nodeOf(node.plan, found.entry));
}

/** The services that `node` may read from the live object, besides those that it is known to need. */
export const lateTargetsOf = (node: Node): Node[] =>
  lateReadsOf(node).flatMap((read) => targetOf(node, read) ?? []);

export function doubtOfLateReads(node: Node): Doubt | undefined {
  for (const read of lateReadsOf(node)) {
    const doubt = doubtOf(node, read);
    if (doubt) return doubt;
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

function doubtOf(node: Node, read: Read): Doubt | undefined {
  const { name, timing } = read;
  const reads = `may read ${quote(name)}, which`;
  const target = targetOf(node, read);
  if (!target) {
    if (name in {}) return undefined;
    if (findFor(node, name)) return [`${reads} the live object never resolves`];
    return [`${reads} is not defined`, nearest(node.plan.table, node.entry.home, name)];
  }

  // Once `start` is over its singletons are ready. While it runs, so are those that get no live object.
  const isBuilding = timing !== 'later';
  const isReady = ({ lifetime, recipe, dynamic }: Node): boolean =>
    lifetime === 'singleton' &&
    recipe.eager !== false &&
    !(isBuilding && dynamic && node.lifetime === 'singleton');
  const isUnbuilt = (each: Node): boolean =>
    !isReady(each) && (each.lifetime === 'transient' || !node.deps.includes(each));
  const reached = explore([target].filter(isUnbuilt), (each) => needsFirst(each).filter(isUnbuilt));
  if (isBuilding && node.lifetime !== 'transient' && reached.has(node)) {
    return [
      `${reads} needs it in turn (${formatPath(keysAlong(routeTo(node, reached)))})`,
      'Read it only once construction is over.',
    ];
  }
  const isAsync = ({ recipe }: Node): boolean => /^async\b(?!\s*=>)/.test(sourceOf(recipe.target));
  return [...reached.keys()].some((each) => each !== node && isAsync(each))
    ? [`${reads} may have to be awaited, and the live object cannot wait`, `Destructure ${quote(name)}.`]
    : undefined;
}
