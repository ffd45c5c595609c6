import { failure, type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { isPromise, type Key } from '../values/plain.ts';

export interface Issue {
  /** The path inside the value, such as `smtp.port` or `[2].name`; empty for the value itself. */
  readonly at: string;
  /** Never holds the value, which may be a secret. */
  readonly text: string;
}

export interface Checked {
  readonly value: unknown;
  readonly issues: readonly Issue[];
}

export type Checker = (value: unknown) => Checked;

export const MISSING = 'is missing';

export const accept: Checker = (value) => ({ value, issues: [] });

export const refuse = (text: string): Checked => ({ value: undefined, issues: [{ at: '', text }] });

export const article = (name: string): string =>
  /^[a-z]/i.test(name) ? `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}` : name;

export const mustBe = (expected: string, value: unknown): string =>
  value === undefined
    ? MISSING
    : `must be ${expected}, but is ${Number.isNaN(value) ? 'NaN' : typeOf(value)}`;

/** The same issue, as seen from the value that holds `key`. */
export function inside(key: unknown, { at, text }: Issue): Issue {
  const name =
    typeof key === 'string' || typeof key === 'symbol' ? quote(key) : typeof key === 'number' ? key : '…';
  const step = /^"[\w$-]+"$/.test(`${name}`) ? key : `[${name}]`;
  return { at: `${step}${/^[^[]/.test(at) ? '.' : ''}${at}`, text };
}

/** One indented line per issue, for the end of a message. */
export const listIssues = (issues: readonly Issue[]): string =>
  issues.map(({ at, text }) => `\n  ${at || 'it'} ${text}`).join('');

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

/**
 * Turns a throw into an issue. An error may quote the value, so it is dropped; its message is kept only if it
 * stands word for word in the source of `author`.
 */
export const guarded =
  (check: Checker, author?: unknown): Checker =>
  (value) => {
    try {
      return check(value);
    } catch (error) {
      if (error instanceof TenonError) throw error;
      const { message, name = 'error' } = Object(error);
      const isFixed = message && ['"', "'", '`'].some((mark) => `${author}`.includes(mark + message + mark));
      return refuse(isFixed ? `is refused: ${message}` : `made its check throw ${article(name)}`);
    }
  };

export const asyncSchema = (service: Key): TenonError =>
  failure('DEFINITION', [service], `A schema of ${quote(service)} is async, but checks must be synchronous.`);

export function refusePromise(service: Key, result: unknown, given?: unknown): void {
  if (result === given || !isPromise(result)) return;
  result.catch(() => {});
  throw asyncSchema(service);
}
