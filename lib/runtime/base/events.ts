// Tells `onEvent` what has been built and disposed, and what has failed.
import type { TableOptions } from '../../container/options.ts';
import type { Recipe } from '../../definitions/records/recipe.ts';
import type { Node } from '../../plan/graph/state.ts';
import type { ContainerEvent } from '../../types/public/container-options.ts';
import { isThenable } from '../../values/plain.ts';
import type { Scope } from './state.ts';

export type Listener = NonNullable<TableOptions['onEvent']>;

/** The fields of an event that differ between a build, a disposal and a failure. */
export type News = Pick<ContainerEvent, 'type' | 'step' | 'error'>;

export const WAS_BUILT: News = { type: 'built' };
export const WAS_DISPOSED: News = { type: 'disposed' };
export const failedTo = (step: NonNullable<News['step']>, error: unknown): News => ({
  type: 'failed',
  step,
  error,
});

/** The listener for the build of `node`. Only services have events: lists, aliases and wraps have none. */
export function listenerOf({ plan, recipe, lifetime }: Node): Listener | undefined {
  const onEvent = (lifetime === 'singleton' && plan.onStartEvent) || plan.table.options.onEvent;
  return onEvent && hasEvents(recipe) ? onEvent : undefined;
}

const hasEvents = ({ pure, lifetime, call, tag }: Recipe): boolean =>
  !pure && lifetime !== 'first' && call !== 'choose' && tag !== 'work';

export const now = (): number => performance.now();

type UnsentEvent = { -readonly [Field in keyof ContainerEvent]: ContainerEvent[Field] };

export function emit(listener: Listener, news: News, { key }: Node, { kind }: Scope, began: number): void {
  const event: UnsentEvent = { type: news.type, key, ms: now() - began };
  if (news.step) Object.assign(event, news);
  if (kind.name) event.scope = kind.name;
  // A broken logger must not fail a build, stop a disposal or end the process.
  try {
    const result: unknown = listener(event);
    if (isThenable(result)) result.then(undefined, complain);
  } catch (error) {
    complain(error);
  }
}

const complain = (error: unknown): void => console.error(error);
