// Works out the outcome that disposers are told, from how the work ended and how far the scope has committed.
import type { Outcome } from '../../definitions/records/types.ts';
import type { Commits, Owned } from '../base/state.ts';

export const SUCCESS: Outcome = /* @__PURE__ */ Object.freeze({ failed: false });

/** The outcome of `await using`, which cannot see an error. It counts as a success, but nothing commits on it. */
export const UNSEEN: Outcome = /* @__PURE__ */ Object.freeze({ failed: false });

const UNCOMMITTED: Outcome = /* @__PURE__ */ Object.freeze({ failed: true });

/** Whether a disposal with the outcome `given` has to commit before it goes on. */
export const isCommitDue = ({ waiting, failure }: Commits, given: Outcome): boolean =>
  waiting.length > 0 && !failure && !given.failed && given !== UNSEEN;

/** The outcome of the scope, or the one for the disposer of `owned`. */
export function outcomeOf(commits: Commits | undefined, given: Outcome, owned?: Owned): Outcome {
  if (!commits) return given;
  const { waiting, failure, succeeded } = commits;
  const isStored = succeeded && ((waiting.length === 0 && !failure) || succeeded.includes(owned as Owned));
  if (isStored) return given.failed ? SUCCESS : given;
  if (failure)
    return given.error === undefined ? { failed: true, error: failure } : { ...given, failed: true };
  return given === UNSEEN && waiting.length > 0 ? UNCOMMITTED : given;
}
