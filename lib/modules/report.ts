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

/** Gathers what is wrong, so that one error can tell all of it. */
export interface Report {
  /** Takes a function, since a problem past the hundredth is not worth the search for its line. */
  add(found: () => Problem): void;
  /** Keeps the problems of a `TenonError`, each put into its context by `place`. Any other error is thrown on. */
  absorb(error: unknown, place?: (found: Problem) => Problem): void;
  /** Throws, if anything was wrong. */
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
