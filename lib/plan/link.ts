import type { Source, Step } from '../definitions/recipe.ts';
import type { Argument } from './argument.ts';
import { byConvention } from './convention.ts';
import type { Node } from './node.ts';
import { wire } from './wire.ts';

/** Looks up every name that a node uses. It only points at other nodes, and never links them in turn. */
export function link(node: Node): void {
  const { args, steps } = node.recipe;
  node.args = args ? wireAll(node, args) : byConvention(node);
  if (steps) node.steps = wireSteps(node, steps);
}

const wireAll = (node: Node, sources: readonly Source[]): Argument[] =>
  sources.map((each) => wire(node, each));

const wireSteps = (node: Node, steps: readonly Step<Source>[]): Step<Argument>[] =>
  steps.map(({ method, args }) => ({ method, args: wireAll(node, args) }));
