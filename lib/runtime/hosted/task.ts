// Background work, which runs from a successful start until the disposal.
import type { Driven } from '../../definitions/records/recipe.ts';
import { quote } from '../../errors/words.ts';
import { explore } from '../../plan/graph/walk.ts';
import { isObject } from '../../values/plain.ts';
import { isEnding, watchPhases } from '../base/phases.ts';
import type { Builder } from '../base/state.ts';
import { requestStop } from './stop.ts';

type Work = (services: unknown, context: { readonly signal: AbortSignal }) => unknown;

export class Task implements Driven {
  readonly service = undefined;
  readonly #controller = new AbortController();
  readonly #stopWatching: () => void;
  #running: Promise<void> | undefined;
  /** The error that the task threw after its signal had fired. */
  #lateFailure: { readonly error: unknown } | undefined;

  constructor(builder: Builder, services: unknown) {
    const { runtime } = builder;
    this.#stopWatching = watchPhases(runtime, () => {
      if (runtime.phase === 'ready') this.#running ??= this.#run(builder, services);
      else if (this.#running && isEnding(runtime)) this.#controller.abort();
    });
  }

  async finish(): Promise<void> {
    this.#stopWatching();
    this.#controller.abort();
    await this.#running;
    if (this.#lateFailure) throw this.#lateFailure.error;
  }

  async #run({ runtime, node }: Builder, services: unknown): Promise<void> {
    const { signal } = this.#controller;
    try {
      // No task runs inside the call that built it, or that changed the phase.
      await undefined;
      if (!signal.aborted) await (node.recipe.target as Work)(services, { signal });
    } catch (error) {
      if (!signal.aborted)
        requestStop(runtime, { failed: true, error }, `The task ${quote(node.key)} failed.`);
      else if (!isAbort(error)) this.#lateFailure = { error };
    }
  }
}

/** The signal's reason is an `AbortError`. Node's timers throw one of their own, and other code wraps either. */
function isAbort(error: unknown): boolean {
  const chain = explore([error], (each) => (isObject(each) ? [each.cause] : []));
  return [...chain.keys()].some((each) => isObject(each) && each.name === 'AbortError');
}
