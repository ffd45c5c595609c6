import fc from 'fast-check';
import { weighted } from './graphs.ts';

/** How a scope ends: by `dispose`, by `dispose` with a failure, or at the end of an `await using` block. */
export type Ending = 'dispose' | 'fail' | 'leave';

export const isEnding = (move: string): move is Ending => /^(dispose|fail|leave)$/.test(move);

/** One move of a user. `place` and `pick` are taken modulo whatever there is to choose from by then. */
export interface Step {
  readonly move:
    | 'resolve'
    | 'resolveAsync'
    | 'start'
    | 'abort'
    | 'scope'
    | 'tenant'
    | 'scopeWithoutInputs'
    /** Calls `withScope`, whose function returns or throws when the script ends that scope. */
    | 'withScope'
    | 'withTenant'
    | 'child'
    /** Registers or overrides with `share`. */
    | 'share'
    | 'commit'
    /** Has a worker call its handlers. */
    | 'call'
    /** Calls `stop` on the lifecycle. */
    | 'stop'
    | Ending
    /** Calls a lazy, or reads the live object, of an instance that was handed out. */
    | 'read'
    /** Ends the delays of one service. */
    | 'release'
    /** Ends all delays. */
    | 'settle';
  readonly place: number;
  /** Whether `place` counts only the scopes that the script has not ended, if there are any. */
  readonly inOpenScope?: boolean;
  readonly pick: number;
  /** If not 0, the next move follows this many microtasks later, less one, and not when all is quiet. */
  readonly haste: number;
}

const EVERYTHING = {
  resolve: 5,
  resolveAsync: 9,
  release: 5,
  settle: 2,
  start: 3,
  abort: 1,
  scope: 3,
  tenant: 2,
  scopeWithoutInputs: 1,
  child: 2,
  share: 2,
  dispose: 2,
  read: 4,
};

/** With few places to spread over, starts, aborts and disposals meet far more often. */
export const STARTS = {
  ...EVERYTHING,
  start: 12,
  abort: 8,
  release: 14,
  scope: 1,
  tenant: 0,
  child: 1,
  share: 1,
  dispose: 1,
};

export const COMMITS = {
  ...EVERYTHING,
  resolveAsync: 18,
  start: 0,
  abort: 0,
  scope: 2,
  tenant: 1,
  scopeWithoutInputs: 0,
  withScope: 2,
  withTenant: 1,
  child: 1,
  share: 0,
  commit: 4,
  dispose: 1,
  fail: 2,
  leave: 1,
};

export const HOSTED = {
  call: 14,
  release: 14,
  settle: 2,
  start: 4,
  abort: 2,
  resolveAsync: 2,
  dispose: 1,
  fail: 1,
  stop: 1,
};

export const scripts = ({
  racy = false,
  moves = EVERYTHING as Partial<Record<Step['move'], number>>,
} = {}): fc.Arbitrary<Step[]> =>
  fc.array(
    fc.record({
      move: weighted(moves as Record<Step['move'], number>),
      place: fc.nat(11),
      pick: fc.nat(59),
      haste: racy ? fc.constantFrom(0, 0, 0, 0, 0, 1, 1, 2, 3, 5, 8) : fc.constant(0),
    }),
    { maxLength: 30, size: 'max' },
  );

/** A child inside a named scope keeps its parent's wiring for that name, even in a new scope of the name. */
function withoutTenantsInChildren(steps: readonly Step[]): Step[] {
  const child = steps.findIndex(({ move }) => move === 'child');
  return steps.filter(({ move }, i) => child < 0 || i < child || !/tenant/i.test(move));
}

/** Begins in a scope inside a named one, and keeps to the newest places, so that most moves meet an open scope. */
export const scriptsInScopes = ({ racy = false } = {}): fc.Arbitrary<Step[]> =>
  fc
    .tuple(
      weighted({ tenant: 1, withTenant: 1 }),
      weighted({ scope: 1, withScope: 1 }),
      fc.nat(1),
      scripts({ racy, moves: COMMITS }),
    )
    .map(([outer, inner, pick, rest]) => [
      ...[outer, inner].map((move) => ({ move, place: 0, pick, haste: 0 })),
      ...withoutTenantsInChildren(rest).map((step) => ({
        ...step,
        inOpenScope: step.pick % 7 !== 6,
        place: step.place < 8 ? 0 : step.place < 11 ? 1 : 2,
      })),
    ]);
