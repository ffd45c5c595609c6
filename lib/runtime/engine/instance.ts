// Makes one instance from the values of its dependencies.
import { evaluateAll } from '../../plan/graph/argument.ts';
import type { Node } from '../../plan/graph/state.ts';
import { passNeeds } from '../../plan/link/contracts.ts';
import type { Constructor } from '../../values/classes.ts';
import { type Fields, type Key, pick } from '../../values/plain.ts';
import { rolledBack } from '../base/errors.ts';
import { emit, failedTo, type Listener, listenerOf, type News, now, WAS_BUILT } from '../base/events.ts';
import type { Builder, Caller, Pending, Scope } from '../base/state.ts';
import { noteArguments } from '../ownership/elements.ts';
import { disposerOf } from '../resources/disposers.ts';
import { builderOf } from '../scopes/builders.ts';
import { onSettled, WAITING } from '../waiting/pending.ts';
import { InstanceReader } from './late.ts';
import { type Extras, setUp } from './set-up.ts';

type ClassOrFactory = ((...args: unknown[]) => unknown) & Constructor;

/** Gives the instance, or `WAITING`. */
export function makeInstance(builder: Builder, scope: Scope, values: unknown[], caller: Caller): unknown {
  const { node } = builder;
  const reader = node.live || node.lazies.length > 0 ? new InstanceReader(builder, scope) : undefined;
  const listener = listenerOf(node);
  if (!reader && !listener) return callTarget(builder, scope, values, caller);

  const began = listener ? now() : 0;
  let instance: unknown;
  try {
    instance = callTarget(builder, scope, values, caller, reader);
  } catch (error) {
    endBuild(failedTo('build', error), node, scope, began, listener, reader);
    throw error;
  }
  if (instance === WAITING) endBuildLater(caller, node, scope, began, listener, reader);
  else endBuild(WAS_BUILT, node, scope, began, listener, reader);
  return instance;
}

/** The same for a builder with `keys`, whose one argument is ready. */
export function makeFromObject(builder: Builder, scope: Scope, argument: Fields, caller: Caller): unknown {
  if (builder.notesCollections)
    return callTarget(builder, scope, pick(argument, builder.keys as Key[]), caller);
  const { target, call, dispose } = builder.node.recipe;
  const result =
    call === 'new' ? new (target as ClassOrFactory)(argument) : (target as ClassOrFactory)(argument);
  const isDone = call === 'new' && dispose === undefined && disposerOf(result) === undefined;
  return isDone ? result : setUp(builder, scope, result, [argument], caller);
}

/** Called first when a build is resumed. If the start has failed meanwhile, no further singleton is built. */
export function assertWanted({ runtime, node }: Builder, scope: Scope): void {
  if (runtime.starting?.failed && scope === runtime.scope) throw rolledBack(node);
}

function callTarget(
  builder: Builder,
  scope: Scope,
  values: unknown[],
  caller: Caller,
  reader?: InstanceReader,
): unknown {
  const { node } = builder;
  const { contracts, recipe } = node;
  if (contracts?.beforeCall) values.push(passNeeds(contracts, values, reader));
  // The arguments of `calls` are worked out first. If that failed after the constructor, nobody would own the
  // instance.
  const extras = builder.isPlain
    ? undefined
    : { steps: evaluateSteps(node, values, reader), got: reader?.got };

  const args = evaluateAll(node.args, values, reader);
  if (recipe.drive) return setUp(builder, scope, recipe.drive(args, builder as never), args, caller, extras);
  if (builder.notesCollections) noteArguments(node, args);
  const target = recipe.target as ClassOrFactory;
  const result = recipe.call === 'new' ? new target(...args) : target(...args);
  if (recipe.call !== 'choose') return setUp(builder, scope, result, args, caller, extras);
  return builderOf(builder.runtime, node.branches[result as number] as Node).get(scope, caller);
}

const evaluateSteps = (node: Node, values: readonly unknown[], reader?: InstanceReader): Extras['steps'] =>
  node.steps.map(({ method, args }) => ({ method, args: evaluateAll(args, values, reader) }));

function endBuild(
  news: News,
  node: Node,
  scope: Scope,
  began: number,
  listener?: Listener,
  reader?: InstanceReader,
): void {
  reader?.endBuild();
  if (listener) emit(listener, news, node, scope, began);
}

export function endBuildLater(
  caller: Caller,
  node: Node,
  scope: Scope,
  began: number,
  listener?: Listener,
  reader?: InstanceReader,
): void {
  onSettled(caller.pending as Pending, ({ state }, error) =>
    endBuild(state === 'ready' ? WAS_BUILT : failedTo('build', error), node, scope, began, listener, reader),
  );
}
