import { injectSet, type Need, TenonError } from 'tenon-di';

/** What a service with this one need is given. */
export const received = (need: Need, dependency: unknown): unknown =>
  injectSet({ need: { dependency: need } }, { dependency }, true).dependency;

export function errorOf(action: () => unknown): TenonError {
  try {
    action();
  } catch (error) {
    if (error instanceof TenonError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

/** The lines of the NEED error that follow its heading and path. */
export function faults(need: Need, dependency: unknown): string[] {
  const error = errorOf(() => received(need, dependency));
  if (error.code !== 'NEED') throw error;
  return error.message.split('\n  ').slice(2);
}
