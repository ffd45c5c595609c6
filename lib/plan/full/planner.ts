import { foldConstants } from '../constants.ts';
import { link } from '../link.ts';
import { type Node, needsFirst } from '../node.ts';
import type { Planner } from '../plan.ts';
import { branchesOf, chooseAhead } from './choice.ts';
import { attachContracts } from './contracts.ts';
import { wireRare } from './sources.ts';

/** Adds needs, choices and the rarer sources to the plain steps of planning. */
export const FULL_PLANNER: Planner = {
  link(node) {
    if (!attachContracts(node)) return;
    link(node);
    node.contracts?.bindArguments();
    if (node.recipe.call === 'choose') node.branches = branchesOf(node);
  },

  wire: wireRare,

  settle(node) {
    node.dynamic = node.live || needsFirst(node).some(isDynamic);
    foldConstants(node);
    if (node.recipe.call === 'choose') chooseAhead(node);
  },
};

const isDynamic = (node: Node): boolean => node.dynamic;
