// Tells `onEvent` what has been built and disposed.
import type { Options } from '../container/options.ts';
import type { Node } from '../plan/state.ts';

export type Listener = NonNullable<Options['onEvent']>;

/** Who wants to hear of `node` being built. Only services count: not a list or an alias, nor a wrap around a service. */
export function listenerOf({ plan, recipe }: Node): Listener | undefined {
  const { onEvent } = plan.table.options;
  return onEvent && !recipe.pure && recipe.lifetime !== 'first' && recipe.call !== 'choose'
    ? onEvent
    : undefined;
}

export const now = (): number => performance.now();

export function emit(
  listener: Listener,
  type: Parameters<Listener>[0]['type'],
  { key }: Node,
  began: number,
): void {
  try {
    listener({ type, key, ms: now() - began });
  } catch (error) {
    // A broken logger must not fail a build or stop a disposal.
    console.error(error);
  }
}
