// Makes a node, and answers small questions about one.
import type { Entry } from '../../container/entry.ts';
import type { Recipe } from '../../definitions/records/recipe.ts';
import type { Lifetime } from '../../definitions/records/types.ts';
import type { Problem } from '../../errors/error.ts';
import type { Key } from '../../values/plain.ts';
import { NONE } from '../../values/plain.ts';
import type { Node, Plan } from './state.ts';

export function createNode(plan: Plan, entry: Entry): Node {
  const { recipe } = entry;
  return {
    plan,
    entry,
    key: recipe.input?.name ?? entry.key,
    recipe,
    deps: [],
    branches: NONE,
    lazies: [],
    reads: undefined,
    live: false,
    args: NONE,
    steps: NONE,
    contracts: undefined,
    lifetime: declaredLifetime(recipe),
    scope: recipe.scope,
    height: 0,
    reachesLiveObject: false,
    constant: undefined,
    problems: [],
    valueProblems: NONE,
    sound: false,
    safeFor: undefined,
    builder: undefined,
  };
}

/** A derived lifetime counts as transient until it is known. Transient is never wrong, only slower. */
export const declaredLifetime = ({ lifetime = 'transient' }: Recipe): Lifetime =>
  lifetime === 'first' ? 'transient' : lifetime;

/** The nodes that may have to be built before `node`: its dependencies, and the items of a choice. */
export const needsFirst = (node: Node): readonly Node[] =>
  node.branches.length > 0 ? [...node.deps, ...node.branches] : node.deps;

/** Every node that `node` is known to use, including the targets of its lazies. */
export const usedBy = (node: Node): readonly Node[] =>
  node.lazies.length > 0 ? [...needsFirst(node), ...node.lazies] : needsFirst(node);

/** Like `usedBy`, without the names that only the body reads. */
export const listedBy = (node: Node): readonly Node[] =>
  usedBy(node).filter((each) => !node.reads?.has(each));

/** Whether `node` has no definition: the planner made it for a caller or a lazy, as for the path `config.port`. */
export const isRequest = (node: Node): boolean => node.recipe.tag === 'request';

/** Whether `node` stands for the services that a handler needs in the scope of one call. */
export const isWork = (node: Node): boolean => node.recipe.tag === 'work';

/** Whether `node` stands for the container in use, so that a child or a copy must have its own. */
export const isOfContainer = ({ recipe: { tag } }: Node): boolean =>
  tag === 'container' || tag === 'lifecycle' || tag === 'handler';

export const opensScopes = ({ recipe: { tag } }: Node): boolean => tag === 'container' || tag === 'handler';

/** Whether `node` is only another name for a service. An alias of a path is not. */
export const isSynonym = ({ recipe, args }: Node): boolean =>
  recipe.tag === 'external' || (recipe.tag === 'alias' && args[0]?.kind === 'dependency');

export const keysAlong = (route: readonly Node[]): Key[] =>
  route.filter((node) => !node.entry.inner).map((node) => node.key);

export const allProblemsOf = (node: Node): Problem[] => [...node.problems, ...node.valueProblems];

export const hasOwnProblems = (node: Node): boolean => node.problems.length + node.valueProblems.length > 0;

export function report(node: Node, problem: Problem): void {
  node.problems.push(problem);
}
