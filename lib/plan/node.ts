import { type Entry, NONE } from '../container/entry.ts';
import type { Recipe, Step } from '../definitions/recipe.ts';
import type { Lifetime } from '../definitions/types.ts';
import type { Problem } from '../errors/error.ts';
import type { Key } from '../values/plain.ts';
import type { Argument } from './argument.ts';
import type { Contracts } from './full/contracts.ts';
import type { Plan } from './plan.ts';

/** An entry, linked to the nodes it needs. Planning fills it in; after that it does not change. */
export interface Node {
  readonly plan: Plan;
  readonly entry: Entry;
  readonly key: Key;
  readonly recipe: Recipe;

  /** What is resolved before the target is called. A transient appears once for each use. */
  readonly deps: Node[];
  /** What a choice chooses from. */
  branches: readonly Node[];
  lazies: readonly Node[];
  /** Whether it gets the live object. */
  live: boolean;
  args: readonly Argument[];
  steps: readonly Step<Argument>[];
  contracts: Contracts | undefined;

  lifetime: Lifetime;
  /** The name of the scope that owns it, if it is scoped. */
  scope: string | undefined;
  /** The length of the longest chain that starts here; 0 until it has been planned. */
  height: number;
  /** Whether it, or anything it depends on, gets the live object. */
  dynamic: boolean;
  /** Its value, where that is known without building anything. */
  constant: { readonly value: unknown } | undefined;

  /** What is wrong with its wiring. Paths start below this node. */
  problems: readonly Problem[];
  /** What is wrong with the values it is known to get. */
  faults: readonly Problem[];
  /** Whether it is known that nothing it reaches has either. */
  sound: boolean;
  /** The longest-lived kind of service that is known to be able to hold it. */
  safeFor: 'singleton' | 'named' | undefined;
  /** Where the runtime keeps its side of the node. The planner never looks. */
  unit: unknown;
}

export function createNode(plan: Plan, entry: Entry): Node {
  const { recipe } = entry;
  return {
    plan,
    entry,
    key: recipe.input?.name ?? entry.key,
    recipe,
    deps: [],
    branches: NONE,
    lazies: NONE,
    live: false,
    args: NONE,
    steps: NONE,
    contracts: undefined,
    lifetime: declaredLifetime(recipe),
    scope: recipe.scope,
    height: 0,
    dynamic: false,
    constant: undefined,
    problems: NONE,
    faults: NONE,
    sound: false,
    safeFor: undefined,
    unit: undefined,
  };
}

/** Until a derived lifetime is known it counts as transient, which is never wrong, only slower. */
export const declaredLifetime = ({ lifetime = 'transient' }: Recipe): Lifetime =>
  lifetime === 'first' ? 'transient' : lifetime;

/** What may have to exist before `node` can. */
export const needsFirst = (node: Node): readonly Node[] =>
  node.branches.length > 0 ? [...node.deps, ...node.branches] : node.deps;

/** Everything that `node` can be seen to use. */
export const usedBy = (node: Node): readonly Node[] =>
  node.lazies.length > 0 ? [...needsFirst(node), ...node.lazies] : needsFirst(node);

export const keysAlong = (route: readonly Node[]): Key[] =>
  route.filter((node) => !node.entry.inner).map((node) => node.key);

export const isFlawed = (node: Node): boolean => node.problems.length + node.faults.length > 0;

export function report(node: Node, problem: Problem): void {
  node.problems = [...node.problems, problem];
}
