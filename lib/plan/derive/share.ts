// The plan for `{ share: true }`: it borrows from the original every singleton that the change does not reach.
import type { Table } from '../../container/table.ts';
import { allUses, isKeptInView } from '../../reader/body/inherited-uses.ts';
import { isLost } from '../../reader/body/own-uses.ts';
import { allNodes } from '../check/prepare.ts';
import { isOfContainer, isRequest, usedBy } from '../graph/node.ts';
import { createPlan } from '../graph/plan.ts';
import type { Node, Plan } from '../graph/state.ts';
import { leadingTo } from '../graph/walk.ts';
import { lateTargetsOf } from '../unsure/late-reads.ts';

/**
 * A new name can change a service that was there before: it may join a tagged list, or fill an optional dependency.
 * So the new table is planned once for a trial, and each service's wiring is compared with what it was.
 */
export function createSharingPlan(lender: Plan, table: Table): Plan {
  const before = new Map(allNodes(lender).map((node) => [node.entry, node]));
  const hasReplacement = [...lender.table.entries].some(([key, entry]) => table.entries.get(key) !== entry);

  function isChanged(node: Node): boolean {
    if (isRequest(node)) return false;
    const old = before.get(node.entry);
    // A borrowed task would wait for the start of the original.
    if (isOfContainer(node) || node.recipe.tag === 'task') return true;
    if (!old || (hasReplacement && hasUnseenReads(node))) return true;
    // A dependency that was added is a new node, and so counts as changed. But one may also have gone: a replacement
    // with other tags leaves its tagged lists.
    return countUses(old) !== countUses(node);
  }

  const reached = leadingTo(allNodes(createPlan(table)), mayUse, isChanged);
  for (const { entry } of reached) before.delete(entry);
  return createPlan(table, (entry) => {
    const node = before.get(entry);
    return node?.lifetime === 'singleton' || node?.recipe.input ? node : undefined;
  });
}

const mayUse = (node: Node): readonly Node[] =>
  node.live ? [...usedBy(node), ...lateTargetsOf(node)] : usedBy(node);

function hasUnseenReads({ args, steps, recipe: { target } }: Node): boolean {
  const isHandedOn = steps.some(({ method }) => typeof method === 'function');
  return args.some(
    ({ kind }, position) =>
      kind === 'live' &&
      (allUses(target, position).some(isLost) || isKeptInView(target, position, isHandedOn)),
  );
}

const countUses = (node: Node): number =>
  mayUse(node).reduce((count, each) => count + (isRequest(each) ? countUses(each) : 1), 0);
