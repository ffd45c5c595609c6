// The result of a check, and the wording of its issues. An issue is one reason why a value fails a schema.
import { failure, type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { isKey, isPromise, type Key } from '../values/plain.ts';

/** The same shape as a valibot issue, so a literal schema can pass valibot's issues on unchanged. */
export interface Issue {
  /** Never holds the value, which may be a secret. */
  readonly message: string;
  /** The keys that lead to the wrong part of the value. Absent if the value itself is wrong. */
  readonly path?: readonly { readonly key: unknown }[] | undefined;
}

export interface CheckResult {
  readonly value: unknown;
  readonly issues: readonly Issue[];
}

export type Checker = (value: unknown) => CheckResult;

export const MISSING = 'is missing';

/** One shared array, because checks run for every request and nearly always pass. */
export const NO_ISSUES: readonly Issue[] = [];

export const acceptValue: Checker = (value) => ({ value, issues: NO_ISSUES });

export const refuseValue = (message: string): CheckResult => ({ value: undefined, issues: [{ message }] });

export const article = (name: string): string =>
  /^[a-z]/i.test(name) ? `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}` : name;

export const mustBe = (expected: string, value: unknown): string =>
  value === undefined
    ? MISSING
    : `must be ${expected}, but is ${Number.isNaN(value) ? 'NaN' : typeOf(value)}`;

/** Returns the issue with `key` added to the start of its path. */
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

/** True if `text` is a whole string literal in the source of the function `author`. Such a text holds no secret. */
export const isWrittenIn = (author: unknown, text: unknown): boolean =>
  Boolean(text) && ['"', "'", '`'].some((mark) => `${author}`.includes(mark + text + mark));

/**
 * Turns an error from a user's check into an issue. The error's message may quote a secret value, so it is kept only
 * if it is a string literal in the function `author`.
 */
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
