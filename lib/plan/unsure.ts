// What a strict check adds: the services that may not get what their authors meant.
import { type Problem, problem, under } from '../errors/error.ts';
import { problemsIn } from './prepare.ts';
import type { Node } from './state.ts';

/** The doubts about a planned node. Paths start below it. */
export function unsureOf({ recipe }: Node): Problem[] {
  return recipe.unsure && !recipe.dynamic ? [problem('UNSURE', [], recipe.unsure)] : [];
}

/** Every problem of the given nodes and, if `strict`, every doubt. */
export const findingsIn = (nodes: readonly Node[], strict: boolean | undefined): Problem[] => [
  ...problemsIn(nodes),
  ...(strict ? nodes.flatMap((node) => unsureOf(node).map((each) => under([node.key], each))) : []),
];
