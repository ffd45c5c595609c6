import fc from 'fast-check';
import { weighted } from './graphs.ts';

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
    | 'child'
    /** Registers or overrides with `share`. */
    | 'share'
    | 'dispose'
    /** Calls a lazy, or reads the live object, of an instance that was handed out. */
    | 'read'
    /** Ends the delays of one service. */
    | 'release'
    /** Ends all delays. */
    | 'settle';
  readonly place: number;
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

export const scripts = ({ racy = false, moves = EVERYTHING } = {}): fc.Arbitrary<Step[]> =>
  fc.array(
    fc.record({
      move: weighted(moves),
      place: fc.nat(11),
      pick: fc.nat(59),
      haste: racy ? fc.constantFrom(0, 0, 0, 0, 0, 1, 1, 2, 3, 5, 8) : fc.constant(0),
    }),
    { maxLength: 30, size: 'max' },
  );
