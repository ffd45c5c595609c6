import type { Scope } from './scope.ts';

/** Carries a service. Any value can be one, `undefined` and promises too, so it cannot signal anything itself. */
export interface Box {
  value: unknown;
}

export const emptyBox = (): Box => ({ value: undefined });

/** A build that has to wait. */
export type Attempt = Promise<Box>;

/** Puts a service in `box`, or returns the attempt to wait for. So one engine serves `resolve` and `resolveAsync`. */
export type Supply = (scope: Scope, box: Box) => Attempt | undefined;
