// `asHandler`, `asTask` and `asLifecycle`: the definitions that take part in the life of their container.

import { defineDriven, drivenKind } from '../definitions/kinds/driven.ts';
import { kind, OWN_KIND } from '../definitions/kinds/kind.ts';
import { type Callable, identity, type Recipe, UNNAMED } from '../definitions/records/recipe.ts';
import { define } from '../definitions/records/record.ts';
import type { Made } from '../definitions/records/types.ts';
import { checkWork } from '../plan/check/handlers.ts';
import type { Node } from '../plan/graph/state.ts';
import type { Builder } from '../runtime/base/state.ts';
import { Handler } from '../runtime/hosted/handler.ts';
import { createLifecycle } from '../runtime/hosted/lifecycle.ts';
import { Task } from '../runtime/hosted/task.ts';
import type { UnknownServices } from '../types/public/hints.ts';
import type { Lifecycle } from '../types/public/lifecycle.ts';
import type { HandlerOptions, Options, TaskOptions } from '../types/public/options.ts';

/**
 * This recipe only gathers the services of `fn`. The handler calls `fn` itself, so that an error of `fn` is not wrapped
 * as `BUILD`.
 */
const workRecipe = (fn: Callable): Recipe => ({
  tag: 'work',
  target: fn,
  call: 'call',
  args: [{ kind: 'services', of: fn, position: 0 }],
  drive: ([services]) => ({ service: services }),
  lifetime: 'transient',
  dispose: false,
});

const handlerKind = /* @__PURE__ */ drivenKind('handler', ({ function: fn, scope = UNNAMED }) => ({
  args: [{ kind: 'work', recipe: workRecipe(fn as Callable) }],
  finishPlanning: (node: Node) => checkWork(node, scope),
  drive: (_, builder: Builder) => new Handler(builder, scope).prepare(),
  dispose: 'finish',
}));

const taskKind = /* @__PURE__ */ drivenKind('task', () => ({
  drive: ([services], builder: Builder) => new Task(builder, services),
  dispose: 'finish',
}));

const lifecycleKind = /* @__PURE__ */ kind('lifecycle', {}, ({ tags, private: isPrivate }) => ({
  tag: 'lifecycle',
  target: identity,
  call: 'call',
  args: [],
  drive: (_, { runtime }: Builder) => ({ service: createLifecycle(runtime) }),
  lifetime: 'singleton',
  dispose: false,
  tags: tags?.slice(),
  private: isPrivate,
}));

/**
 * A singleton function `(inputs) => Promise<result>`, for a queue job, a schedule or a message. Each call opens a
 * scope called `scope`, awaits the services that `fn` destructures, runs `fn`, commits, and disposes the scope.
 *
 * @example
 * asHandler(({ job, invoices }) => invoices.send(job.data), { scope: 'job' })
 */
export const asHandler = <Result, Taken = UnknownServices, const Written = unknown>(
  fn: (services: Taken) => Result,
  options?: Options<Written, HandlerOptions>,
): Made<
  (inputs?: object) => Promise<Awaited<Result>>,
  'handler',
  { readonly '~takes': Taken; readonly '~result': Awaited<Result> } & Written,
  { '~make'?: (services: Taken) => (inputs: never) => Promise<Result> }
> => defineDriven('handler', handlerKind, fn, options);

/**
 * Background work. `fn` begins when `start` has succeeded, and must end when `signal` fires: the disposal waits for
 * it before its dependencies close. If it throws anything but that abort, the application stops with its error.
 *
 * @example
 * asTask(async ({ events }, { signal }) => { while (!signal.aborted) await events.relayNext(signal); })
 */
export const asTask = <Taken = UnknownServices, const Written = unknown>(
  fn: (dependencies: Taken, context: { readonly signal: AbortSignal }) => unknown,
  options?: Options<Written, TaskOptions>,
): Made<
  undefined,
  'task',
  { readonly '~takes': Taken } & Written,
  { '~make'?: (services: Taken) => unknown }
> => defineDriven('task', taskKind, fn, options);

/** Gives the {@link Lifecycle} of the outermost container in use: its `state`, a `signal`, and `stop`. */
export const asLifecycle = (): Made<Lifecycle, 'lifecycle', { readonly '~takes': unknown }> =>
  define({ factory: 'lifecycle', [OWN_KIND]: lifecycleKind });
