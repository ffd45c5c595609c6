// The steps after a constructor or a factory has returned: awaiting its promise, taking ownership, running
// `calls` and `init`, and joining the scope's commit.
import type { Driven, Step } from '../../definitions/records/recipe.ts';
import { isPromise } from '../../values/plain.ts';
import { callMethod, isAwaited } from '../base/methods.ts';
import type { Builder, Caller, Given, Scope } from '../base/state.ts';
import { addCommitter } from '../commit/committers.ts';
import { adopt } from '../disposal/adopt.ts';
import { waitForPromise } from '../waiting/pending.ts';

/** The further parts of a service that is more than a plain call. */
export interface Extras {
  readonly steps: readonly Step<unknown>[];
  /** The values that it has got from the live object or a lazy. */
  readonly got: readonly Given[] | undefined;
}

/** `result` is what the target returned for `args`. Gives the instance, or `WAITING`. */
export function setUp(
  builder: Builder,
  scope: Scope,
  result: unknown,
  args: readonly unknown[],
  caller: Caller,
  extras?: Extras,
): unknown {
  if (builder.node.recipe.call === 'await' && isPromise(result)) {
    return setUpLater(builder, scope, result, args, caller, extras);
  }
  // Owned before `init` runs, so that what the constructor opened is closed even if `init` fails.
  adopt(builder, scope, result, args, extras?.got);
  return extras ? runSteps(builder, scope, result, extras.steps, caller) : result;
}

// A function of its own, since a closure in `setUp` would cost every build an allocation.
function setUpLater(
  builder: Builder,
  scope: Scope,
  promise: Promise<unknown>,
  args: readonly unknown[],
  caller: Caller,
  extras?: Extras,
): unknown {
  builder.isAsync = true;
  return waitForPromise(caller, promise, (values) => setUp(builder, scope, values[0], args, caller, extras));
}

function runSteps(
  builder: Builder,
  scope: Scope,
  instance: unknown,
  steps: readonly Step<unknown>[],
  caller: Caller,
): unknown {
  const { node } = builder;
  for (const [i, { method, args }] of steps.entries()) {
    const result = callMethod(node, instance, method, args);
    if (!isAwaited(result, instance)) continue;
    builder.isAsync = true;
    return waitForPromise(caller, Promise.resolve(result), () =>
      runSteps(builder, scope, instance, steps.slice(i + 1), caller),
    );
  }
  // Only now: a service whose `init` failed was never handed out, so it has nothing to commit.
  if (node.recipe.commit !== undefined) addCommitter(scope, node, instance);
  return node.recipe.drive ? (instance as Driven).service : instance;
}
