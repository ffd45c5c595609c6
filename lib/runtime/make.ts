import type { Step } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { evaluate, evaluateAll } from '../plan/argument.ts';
import { passNeeds } from '../plan/contracts.ts';
import type { Node } from '../plan/node.ts';
import { type Fields, isPromise, type Key } from '../values/plain.ts';
import { Frame } from './deferred.ts';
import { emit, listenerOf } from './events.ts';
import { adopt } from './ownership.ts';
import type { Attempt, Scope } from './scope.ts';
import { type Unit, unitOf } from './unit.ts';

/** Whether making `node` is one call of its target, with nothing before, after or around it. */
export const isPlainCall = (node: Node): boolean =>
  node.recipe.call !== 'choose' &&
  !node.live &&
  node.lazies.length + node.steps.length === 0 &&
  !listenerOf(node);

/** Makes an instance from the values of its dependencies. */
export function make(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  out: unknown[],
  at: number,
): Attempt | undefined {
  return unit.plain
    ? call(unit, scope, values, undefined, out, at)
    : callWatched(unit, scope, values, out, at);
}

/** Tells the instance's frame, and whoever listens, when the making is over. */
function callWatched(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  out: unknown[],
  at: number,
): Attempt | undefined {
  const frame = new Frame(unit, scope);
  const listener = listenerOf(unit.node);
  const began = listener && performance.now();
  const end = (type: 'built' | 'failed'): void => {
    frame.end();
    if (listener) emit(listener, type, unit.node, began as number);
  };
  const fail = (error: unknown): never => {
    end('failed');
    throw error;
  };
  try {
    const attempt = call(unit, scope, values, frame, out, at);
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
  out: unknown[],
  at: number,
): Attempt | undefined {
  const { node } = unit;
  const { contracts, recipe } = node;
  if (contracts?.beforeCall) values.push(passNeeds(contracts, values, frame));

  // Worked out first: if one failed after the call, nobody would own the instance.
  const steps = frame && stepsOf(node, values, frame);

  const target = recipe.target as ((...args: unknown[]) => unknown) & (new (...args: unknown[]) => unknown);
  let args: unknown[];
  let result: unknown;
  // Most targets take one destructured object, and a call without a spread is much the faster.
  if (node.args.length === 1) {
    const only = evaluate(node.args[0] as never, values, frame);
    result = recipe.call === 'new' ? new target(only) : target(only);
    args = [only];
  } else {
    args = evaluateAll(node.args, values, frame);
    result = recipe.call === 'new' ? new target(...args) : target(...args);
  }
  if (recipe.call === 'choose')
    return unitOf(unit.root, node.branches[result as number] as Node).supply(scope, out, at);

  const attempt = finish(unit, scope, result, args, steps);
  if (!attempt) out[at] = result;
  return attempt;
}

const stepsOf = (node: Node, values: readonly unknown[], frame: Frame): Step<unknown>[] =>
  node.steps.map(({ method, args }) => ({ method, args: evaluateAll(args, values, frame) }));

/** What follows the call of a target: awaiting its promise, taking ownership, `calls` and `init`. */
export function finish(
  unit: Unit,
  scope: Scope,
  result: unknown,
  args: readonly unknown[],
  steps?: readonly Step<unknown>[],
): Attempt | undefined {
  if (unit.node.recipe.call === 'await' && isPromise(result))
    return finishLater(unit, scope, result, args, steps);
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
  return promise.then((instance) => finish(unit, scope, instance, args, steps) ?? [instance]);
}

function runSteps(unit: Unit, instance: unknown, steps: readonly Step<unknown>[]): Attempt | undefined {
  for (const [i, { method, args }] of steps.entries()) {
    const result =
      typeof method === 'function'
        ? method(instance as never)
        : callMethod(unit.node, instance, method, args);
    if (!isPromise(result)) continue;
    unit.awaited = true;
    return result.then(() => runSteps(unit, instance, steps.slice(i + 1)) ?? [instance]);
  }
  return undefined;
}

export function callMethod({ key }: Node, instance: unknown, name: Key, args: readonly unknown[]): unknown {
  const method = (instance as Fields | undefined)?.[name];
  if (typeof method === 'function') return method.apply(instance, args);
  throw failure('DEFINITION', [], `${quote(key)} has no method ${quote(name)}.`);
}
