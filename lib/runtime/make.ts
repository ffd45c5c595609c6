import type { Step } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { type Argument, evaluateAll } from '../plan/argument.ts';
import type { Node } from '../plan/node.ts';
import type { Constructor } from '../values/classes.ts';
import { type Fields, isPromise, type Key } from '../values/plain.ts';
import type { Attempt, Box } from './box.ts';
import type { Frame } from './deferred.ts';
import { emit, listenerOf } from './events.ts';
import { adopt, disposerOf } from './ownership.ts';
import type { Scope } from './scope.ts';
import { type Unit, unitOf } from './unit.ts';

type Target = ((...args: unknown[]) => unknown) & Constructor;

/** Whether making `node` is one call of its target, with nothing before, after or around it. */
export const isPlainCall = (node: Node): boolean =>
  node.recipe.call !== 'choose' &&
  !node.live &&
  node.lazies.length + node.steps.length === 0 &&
  !listenerOf(node);

/** Makes an instance from the values of its dependencies. */
export function make(unit: Unit, scope: Scope, values: unknown[], box: Box): Attempt | undefined {
  return unit.plain ? call(unit, scope, values, undefined, box) : callWatched(unit, scope, values, box);
}

/** The keys of the one object that `node` takes, if that holds just its dependencies, in their order. */
export function destructuredKeys({ args, deps, contracts }: Node): readonly Key[] | undefined {
  const only = args[0];
  if (args.length !== 1 || only?.kind !== 'object' || contracts || only.keys.includes('__proto__')) {
    return undefined;
  }
  return only.items.length === deps.length && only.items.every(isDependency) ? only.keys : undefined;
}

const isDependency = ({ kind }: Argument): boolean => kind === 'dependency';

/** `make`, for a unit with `keys`, whose one argument is ready. */
export function makeFrom(unit: Unit, scope: Scope, argument: Fields, box: Box): Attempt | undefined {
  const { target, call, dispose } = unit.node.recipe;
  const result = call === 'new' ? new (target as Target)(argument) : (target as Target)(argument);
  const isDone = call === 'new' && dispose === undefined && disposerOf(result) === undefined;
  const attempt = isDone ? undefined : finish(unit, scope, result, [argument]);
  box.value = result;
  return attempt;
}

/** Tells the instance's frame, and whoever listens, when the making is over. */
function callWatched(unit: Unit, scope: Scope, values: unknown[], box: Box): Attempt | undefined {
  const { Frame } = unit.root.edition;
  const frame = Frame && new Frame(unit, scope);
  const listener = listenerOf(unit.node);
  const began = listener && performance.now();
  const end = (type: 'built' | 'failed'): void => {
    frame?.end();
    if (listener) emit(listener, type, unit.node, began as number);
  };
  const fail = (error: unknown): never => {
    end('failed');
    throw error;
  };
  try {
    const attempt = call(unit, scope, values, frame, box);
    if (attempt) return attempt.then((box) => end('built') ?? box, fail);
  } catch (error) {
    fail(error);
  }
  end('built');
  return undefined;
}

function call(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  frame: Frame | undefined,
  box: Box,
): Attempt | undefined {
  const { node } = unit;
  const { contracts, recipe } = node;
  if (contracts?.beforeCall) values.push(contracts.pass(values, frame));

  // Worked out first: if one failed after the call, nobody would own the instance.
  const steps = recipe.steps && stepsOf(node, values, frame);

  const args = evaluateAll(node.args, values, frame);
  const target = recipe.target as Target;
  const result = recipe.call === 'new' ? new target(...args) : target(...args);
  if (recipe.call === 'choose') {
    return unitOf(unit.root, node.branches[result as number] as Node).supply(scope, box);
  }

  const attempt = finish(unit, scope, result, args, steps);
  box.value = result;
  return attempt;
}

const stepsOf = (node: Node, values: readonly unknown[], frame: Frame | undefined): Step<unknown>[] =>
  node.steps.map(({ method, args }) => ({ method, args: evaluateAll(args, values, frame) }));

/** What follows the call of a target: awaiting its promise, taking ownership, `calls` and `init`. */
export function finish(
  unit: Unit,
  scope: Scope,
  result: unknown,
  args: readonly unknown[],
  steps?: readonly Step<unknown>[],
): Attempt | undefined {
  if (unit.node.recipe.call === 'await' && isPromise(result)) {
    return finishLater(unit, scope, result, args, steps);
  }
  // Owned before `init` runs, so that what the constructor opened is closed even if `init` fails.
  adopt(scope, unit.node, result, args);
  return steps && runSteps(unit, result, steps);
}

// A function of its own, since a closure in `finish` would cost every build an allocation.
function finishLater(
  unit: Unit,
  scope: Scope,
  promise: Promise<unknown>,
  args: readonly unknown[],
  steps?: readonly Step<unknown>[],
): Attempt {
  unit.awaited = true;
  return promise.then((instance) => finish(unit, scope, instance, args, steps) ?? { value: instance });
}

function runSteps(unit: Unit, instance: unknown, steps: readonly Step<unknown>[]): Attempt | undefined {
  for (const [i, { method, args }] of steps.entries()) {
    const result =
      typeof method === 'function'
        ? method(instance as never)
        : callMethod(unit.node, instance, method, args);
    if (!isPromise(result)) continue;
    unit.awaited = true;
    return result.then(() => runSteps(unit, instance, steps.slice(i + 1)) ?? { value: instance });
  }
  return undefined;
}

export function callMethod({ key }: Node, instance: unknown, name: Key, args: readonly unknown[]): unknown {
  const method = (instance as Fields | undefined)?.[name];
  if (typeof method === 'function') return method.apply(instance, args);
  throw failure('DEFINITION', [], `${quote(key)} has no method ${quote(name)}.`);
}
