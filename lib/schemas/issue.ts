// What a check gives back, and how its issues read in a message.
import { failure, type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { isKey, isPromise, type Key } from '../values/plain.ts';

/** Has the shape of a valibot issue, so that one passes through a literal schema as it is. */
export interface Issue {
  /** Never holds the value, which may be a secret. */
  readonly message: string;
  /** The way into the value; absent for the value itself. */
  readonly path?: readonly { readonly key: unknown }[] | undefined;
}

export interface CheckResult {
  readonly value: unknown;
  readonly issues: readonly Issue[];
}

export type Checker = (value: unknown) => CheckResult;

export const MISSING = 'is missing';

/** Shared, since a check runs for every request and nearly always passes. */
export const NO_ISSUES: readonly Issue[] = [];

export const acceptValue: Checker = (value) => ({ value, issues: NO_ISSUES });

export const refuseValue = (message: string): CheckResult => ({ value: undefined, issues: [{ message }] });

export const article = (name: string): string =>
  /^[a-z]/i.test(name) ? `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}` : name;

export const mustBe = (expected: string, value: unknown): string =>
  value === undefined
    ? MISSING
    : `must be ${expected}, but is ${Number.isNaN(value) ? 'NaN' : typeOf(value)}`;

/** The same issue, as seen from the value that holds `key`. */
export const inside = (key: unknown, { message, path = [] }: Issue): Issue => ({
  message,
  path: [{ key }, ...path],
});

function formatStep({ key }: { readonly key: unknown }, index: number): string {
  if (typeof key === 'string' && /^[\w$-]+$/.test(key)) return index > 0 ? `.${key}` : key;
  return `[${isKey(key) ? quote(key) : typeof key === 'number' ? key : '…'}]`;
}

/** One indented line per issue, such as `to[2].name is missing`, for the end of a message. */
export const listIssues = (issues: readonly Issue[]): string =>
  issues.map(({ path, message }) => `\n  ${path?.map(formatStep).join('') || 'it'} ${message}`).join('');

export const brokenNeed = (
  path: readonly Key[],
  service: Key,
  name: Key,
  issues: readonly Issue[],
): Problem =>
  problem(
    'NEED',
    path,
    `${quote(name)} is not what ${service === name ? 'its external' : quote(service)} needs:${listIssues(issues)}`,
  );

/** True if `text` stands as a whole string in the source of `author`, and so cannot hold a value. */
export const isWrittenIn = (author: unknown, text: unknown): boolean =>
  Boolean(text) && ['"', "'", '`'].some((mark) => `${author}`.includes(mark + text + mark));

/** Turns a throw into an issue. The error may quote the value, so only a message that `author` wrote out is kept. */
export function thrown(error: unknown, author?: unknown): CheckResult {
  if (error instanceof TenonError) throw error;
  const { message, name = 'error' } = Object(error);
  return refuseValue(
    isWrittenIn(author, message) ? `is refused: ${message}` : `made its check throw ${article(name)}`,
  );
}

export const asyncSchema = (service: Key): TenonError =>
  failure('DEFINITION', [service], `A schema of ${quote(service)} is async, but checks must be synchronous.`);

export function demandSync(service: Key, result: unknown, given?: unknown): void {
  if (result === given || !isPromise(result)) return;
  result.catch(() => {});
  throw asyncSchema(service);
}
