import * as typed from 'tenon-di';

type Untyped = (...args: unknown[]) => unknown;

/** The public entry without its compile-time checks, which cannot follow wiring that is made at random. */
export const tenon = typed as unknown as Record<Exclude<keyof typeof typed, 'TenonError'>, Untyped>;
