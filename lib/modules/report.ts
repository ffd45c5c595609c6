// Gathers the problems of one load.
import { type ErrorCode, type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';

/** A problem in a file. `what` is a whole sentence. */
export const problemInFile = (
  file: string,
  line: number | undefined,
  what: string,
  fix?: string,
  code: ErrorCode = 'LOAD',
): Problem => problem(code, [], `${quote(file)}${line ? `, line ${line}` : ''}: ${what}`, fix);

const MOST_PROBLEMS = 100;

/** Collects problems, so that one error can list them all. */
export interface Report {
  /** Takes a function, because finding a problem's line is slow, and problems after the hundredth are dropped. */
  add(found: () => Problem): void;
  /** Adds the problems of a `TenonError`, each passed through `place`. Rethrows any other error. */
  absorb(error: unknown, place?: (found: Problem) => Problem): void;
  /** Throws one `TenonError` with all the problems, if there are any. */
  close(): void;
}

export function openReport(): Report {
  const problems: Problem[] = [];
  let options: { cause: unknown } | undefined;
  const add: Report['add'] = (found) => {
    if (problems.length < MOST_PROBLEMS) problems.push(found());
  };
  return {
    add,
    absorb(error, place = (found) => found) {
      if (!(error instanceof TenonError)) throw error;
      if ('cause' in error) options ??= { cause: error.cause };
      for (const found of problemsOf(error)) add(() => place(found));
    },
    close() {
      if (problems.length > 0) throw new TenonError(problems, options);
    },
  };
}
