// A function that runs each call in a scope of its own, and whose disposal waits for those calls.
import type { Driven } from '../../definitions/records/recipe.ts';
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { workOf } from '../../plan/check/handlers.ts';
import { usedBy } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore, leadingTo } from '../../plan/graph/walk.ts';
import { type Fields, isPlain } from '../../values/plain.ts';
import type { Builder, Pending, Scope } from '../base/state.ts';
import { builderIn, withService } from '../resolve.ts';
import { builderOf } from '../scopes/builders.ts';
import { inputOf, openScope } from '../scopes/inputs.ts';
import { kindBelow } from '../scopes/kinds.ts';
import { newCaller, WAITING, whenSettled } from '../waiting/pending.ts';
import { workIn } from '../work.ts';

export class Handler implements Driven {
  readonly #builder: Builder;
  readonly #scopeName: string;
  #calls = 0;
  #isClosed = false;
  #onIdle: (() => void) | undefined;

  constructor(builder: Builder, scopeName: string) {
    this.#builder = builder;
    this.#scopeName = scopeName;
  }

  readonly service = async (inputs: Fields = {}): Promise<unknown> => {
    const { node, runtime } = this.#builder;
    if (this.#isClosed) {
      const fix = 'Its caller must depend on it, and stop calling in its own disposer.';
      throw failure(
        'DISPOSED',
        [node.key],
        `The handler ${quote(node.key)} takes no more calls: the application is stopping.`,
        fix,
      );
    }
    this.#calls++;
    try {
      return await workIn(
        () => openCallScope(runtime.scope, inputs, this.#scopeName),
        this.#work,
        reportOnly,
      );
    } finally {
      if (--this.#calls === 0) this.#onIdle?.();
    }
  };

  /** Builds the singletons that its work reaches, so that they are ready before it and are disposed after it. */
  prepare(): Handler | Promise<Handler> {
    const { node, runtime } = this.#builder;
    const caller = newCaller();
    const builds = singletonsFor(node).flatMap((each) =>
      builderOf(runtime, each).get(runtime.scope, caller) === WAITING ? (caller.pending as Pending) : [],
    );
    return builds.length > 0 ? Promise.all(builds.map(readyOf)).then(() => this) : this;
  }

  finish(): Promise<void> {
    this.#isClosed = true;
    return new Promise((resolve) => {
      this.#onIdle = resolve;
      if (this.#calls === 0) resolve();
    });
  }

  readonly #work = (scope: Scope): unknown => {
    const work = workOf(this.#builder.node);
    return withService(scope, builderIn(scope.kind, work), work.recipe.target);
  };
}

/**
 * An input that the call does not pass is refused only when the work needs it. So a schedule in a web application
 * need not pass the user of a request.
 */
function openCallScope(root: Scope, inputs: Fields, name: string): Scope {
  const declared = kindBelow(root.kind, name, false).inputs;
  const absent = declared.filter(({ node }) => isPlain(inputs) && inputs[node.key] === undefined);
  if (absent.length === 0) return openScope(root, inputs, name);
  const all = { ...inputs, ...Object.fromEntries(absent.map(({ node }) => [node.key, undefined])) };
  const scope = openScope(root, all, name, false, (key) => all[key as never]);
  for (const input of declared) if (!absent.includes(input)) inputOf(scope, input);
  return scope;
}

/** A queue runs a job again if it rejects, which would store it twice. */
const reportOnly = (error: unknown): void => console.error(error);

/**
 * The singletons that the handler's work reaches, except those that need the handler, such as the worker that
 * calls it.
 */
function singletonsFor(handler: Node): Node[] {
  const work = workOf(handler);
  const reached = explore([work], (node) => (node.lifetime === 'singleton' ? [] : node.deps));
  const callers = leadingTo([work], usedBy, (node) => node === handler);
  return [...reached.keys()].filter((node) => node.lifetime === 'singleton' && !callers.has(node));
}

const readyOf = (pending: Pending): Promise<void> =>
  whenSettled(pending).then(({ state, result }) => {
    if (state === 'failed') throw result;
  });
