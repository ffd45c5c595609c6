import { expect } from 'vitest';

/** Runs one story in a peer and in tenon. Both must end in `expected`, so they cannot agree by both going wrong. */
export async function expectBoth(expected: unknown, stories: Record<string, () => unknown>): Promise<void> {
  for (const [library, story] of Object.entries(stories)) expect(await story(), library).toEqual(expected);
}

/** Whether two calls give one instance. */
export const isShared = (get: () => unknown): boolean => Object.is(get(), get());

/** Applies parameter decorators and `@injectable()` as the compiler would, so the tests need no compiler option. */
export const decorating =
  (injectable: () => (target: never) => unknown) =>
  <Class>(target: Class, ...parameters: unknown[]): Class => {
    for (const [index, decorators] of parameters.entries()) {
      for (const decorator of [decorators].flat())
        (decorator as ParameterDecorator)(target as object, undefined, index);
    }
    injectable()(target as never);
    return target;
  };

export class Clock {
  now = (): number => 1;
}

export class Smtp {
  readonly kind: string = 'smtp';
}

export class Outbox {
  readonly kind: string = 'outbox';
}

/** A new class each time, because decorators leave metadata on it. It keeps its one argument. */
export const holder = () =>
  class Holder<Held> {
    readonly held: Held;
    constructor(held: Held) {
      this.held = held;
    }
  };

export interface Holding<Held> {
  readonly held: Held;
}
