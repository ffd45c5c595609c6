// `TenonError`, and the problems that it is made of.
import { isObject, type Key } from '../values/plain.ts';
import { formatPath } from './words.ts';

/** The kind of a problem. */
export type ErrorCode =
  | 'MISSING'
  | 'CYCLE'
  | 'CAPTIVE'
  | 'NO_SCOPE'
  | 'INPUT'
  | 'NEED'
  | 'ASYNC'
  | 'BUILD'
  | 'COMMIT'
  | 'DISPOSED'
  | 'DUPLICATE'
  | 'PRIVATE'
  | 'DEFINITION'
  | 'LOAD'
  | 'LIMIT'
  | 'UNSURE';

/** One thing that is wrong, as plain data. */
export interface Problem {
  readonly code: ErrorCode;
  /** The keys that lead to the problem, outermost first. */
  readonly path: readonly Key[];
  /** The first line says what is wrong and who needed it. Further lines give the fix or the nearest name. */
  readonly message: string;
}

// Registered, so that an error thrown by the CommonJS build is an instance in the ES module build too.
const FOUND = /* @__PURE__ */ Symbol.for('tenon.error');
const MOST_PRINTED = 20;

/** Every error that tenon raises. Branch on `code`; the wording of `message` may change. */
export class TenonError extends Error {
  /** The kind of the problem. With several `problems`, the kind of the first. */
  declare readonly code: ErrorCode;
  /** The keys that lead to the problem, outermost first. */
  declare readonly path: readonly Key[];
  /** Every problem, when several were found. */
  declare readonly problems?: readonly Problem[];

  constructor(found: Problem | readonly Problem[], options?: { cause?: unknown }) {
    const problems = [found].flat();
    super(describeAll(problems), options);
    const { code, path } = problems[0] as Problem;
    Object.assign(this, { code, path }, problems.length > 1 && { problems });
    Object.defineProperties(this, {
      name: { value: 'TenonError', writable: true, configurable: true },
      [FOUND]: { value: problems },
    });
    this.stack = this.stack?.replace(/^\w*Error/, `TenonError [${code}]`);
  }

  static override [Symbol.hasInstance](value: unknown): value is TenonError {
    return isObject(value) && FOUND in value;
  }
}

export const problem = (code: ErrorCode, path: readonly Key[], what: string, fix?: string): Problem => ({
  code,
  path,
  message: fix ? `${what}\n  ${fix}` : what,
});

export const failure = (code: ErrorCode, path: readonly Key[], what: string, fix?: string): TenonError =>
  new TenonError(problem(code, path, what, fix));

export const problemsOf = (error: TenonError): readonly Problem[] =>
  (error as unknown as Record<symbol, Problem[]>)[FOUND] as Problem[];

/** A copy of `found` with `keys` at the front of its path. */
export function under(keys: readonly Key[], found: Problem): Problem {
  // The path of a problem in a definition already starts with its service. In other paths, such as a cycle, a key may
  // rightly appear twice in a row.
  const isNamed = found.path[0] === keys.at(-1) && (found.code === 'DEFINITION' || found.code === 'LIMIT');
  return { ...found, path: [...keys, ...found.path.slice(isNamed ? 1 : 0)] };
}

/** A problem's message, with its path as the second line. */
export function describeProblem({ path, message }: Problem): string {
  return path.length > 1 ? message.replace(/\n|$/, (end) => `\n  path: ${formatPath(path)}${end}`) : message;
}

function describeAll(problems: readonly Problem[]): string {
  if (problems.length === 1) return describeProblem(problems[0] as Problem);
  const lines = problems.slice(0, MOST_PRINTED).map((each) => `[${each.code}] ${describeProblem(each)}`);
  if (problems.length > MOST_PRINTED) lines.push('The rest are in `problems`.');
  return [`${problems.length} problems:`, ...lines].join('\n');
}
