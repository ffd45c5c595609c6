import type { Step } from '../definitions/recipe.ts';
import { failure, problem, problemsOf, TenonError, under } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { evaluate, evaluateAll } from '../plan/argument.ts';
import { passNeeds } from '../plan/constants.ts';
import { keysAlong, type Node } from '../plan/node.ts';
import { type Fields, isPromise, type Key } from '../values/plain.ts';
import { Frame, inCurrentRead } from './deferred.ts';
import { emit, listenerOf } from './events.ts';
import { adopt } from './ownership.ts';
import { type Attempt, type Scope, track } from './scope.ts';
import { depsOf, type Unit, unitOf } from './unit.ts';

/** Builds a new instance. Every dependency is begun before any is awaited, so siblings run in parallel. */
export function build(unit: Unit, scope: Scope, out: unknown[], at: number): Attempt | undefined {
  const deps = depsOf(unit);
  const values: unknown[] = new Array(deps.length);
  let attempts: (Attempt | undefined)[] | undefined;
  try {
    for (let i = 0; i < deps.length; i++) {
      const attempt = (deps[i] as Unit).supply(scope, values, i);
      if (!attempt) continue;
      attempts ??= [];
      attempts[i] = attempt;
    }
    return proceed(unit, scope, values, attempts, out, at);
  } catch (error) {
    throw blame(unit.node, error);
  }
}

/** The rest of a build, once its dependencies have been begun. */
export function proceed(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  attempts: readonly (Attempt | undefined)[] | undefined,
  out: unknown[],
  at: number,
): Attempt | undefined {
  const attempt = attempts?.some(Boolean)
    ? makeLater(unit, scope, values, attempts)
    : make(unit, scope, values, out, at);
  return attempt && follow(unit, scope, attempt);
}

export function follow({ node }: Unit, scope: Scope, attempt: Attempt): Attempt {
  return track(
    scope,
    node,
    attempt.catch((error) => Promise.reject(blame(node, error))),
  );
}

function makeLater(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  attempts: readonly (Attempt | undefined)[],
): Attempt {
  const box: unknown[] = [];
  const resume = inCurrentRead(() => make(unit, scope, values, box, 0));
  return Promise.all(attempts).then((boxes) => {
    boxes.forEach((each, i) => {
      if (each) values[i] = each[0];
    });
    const { root } = unit;
    if (root.starting?.failed && scope === root.scope) {
      throw failure('DISPOSED', [], `${quote(unit.node.key)} was not built, because start failed.`);
    }
    return resume() ?? box;
  });
}

function make(unit: Unit, scope: Scope, values: unknown[], out: unknown[], at: number): Attempt | undefined {
  const { node } = unit;
  const frame = node.live || node.lazies.length > 0 ? new Frame(unit, scope) : undefined;
  const listener = listenerOf(node);
  if (!frame && !listener) return call(unit, scope, values, undefined, out, at);

  const began = listener && performance.now();
  const end = (type: 'built' | 'failed'): void => {
    frame?.end();
    if (listener) emit(listener, type, node, began as number);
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
  if (contracts?.beforeCall) {
    values.push(
      passNeeds(contracts, [...contracts.args.keys()], values, (each) => evaluate(each, values, frame)),
    );
  }
  const args = evaluateAll(node.args, values, frame);
  const result =
    recipe.call === 'new'
      ? Reflect.construct(recipe.target, args)
      : Reflect.apply(recipe.target, undefined, args);
  if (recipe.call === 'choose')
    return unitOf(unit.root, node.branches[result] as Node).supply(scope, out, at);

  const steps =
    node.steps.length > 0
      ? node.steps.map(({ method, args }) => ({ method, args: evaluateAll(args, values, frame) }))
      : undefined;
  const attempt = finish(unit, scope, result, args, steps);
  if (!attempt) out[at] = result;
  return attempt;
}

/** What follows the call of a target: awaiting its promise, taking ownership, `calls` and `init`. */
export function finish(
  unit: Unit,
  scope: Scope,
  result: unknown,
  args: readonly unknown[],
  steps?: readonly Step<unknown>[],
): Attempt | undefined {
  if (unit.node.recipe.call === 'await' && isPromise(result)) {
    unit.awaited = true;
    return result.then((instance) => finish(unit, scope, instance, args, steps) ?? [instance]);
  }
  // Owned before `init` runs, so that what the constructor opened is closed even if `init` fails.
  adopt(scope, unit.node, result, args);
  return steps && runSteps(unit, result, steps);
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
  if (typeof method !== 'function')
    throw failure('DEFINITION', [], `${quote(key)} has no method ${quote(name)}.`);
  return method.apply(instance, args);
}

/**
 * Puts `node` at the front of an error's path, so a path costs nothing until something fails.
 * It makes a new error, because everyone who waits for a shared attempt gets the same one.
 */
export function blame(node: Node, error: unknown): TenonError {
  const keys = keysAlong([node]);
  if (error instanceof TenonError) {
    const options = 'cause' in error ? { cause: error.cause } : undefined;
    return new TenonError(
      problemsOf(error).map((each) => under(keys, each)),
      options,
    );
  }
  const reason = (error as Error | undefined)?.message;
  const what = `Building ${quote(node.key)} failed${typeof reason === 'string' ? `: ${reason}` : '.'}`;
  return new TenonError(problem('BUILD', keys, what), { cause: error });
}
