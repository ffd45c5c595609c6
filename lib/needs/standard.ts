import { type Fields, isObject, type Key } from '../values/plain.ts';
import { partsOf } from './data.ts';
import {
  article,
  asyncSchema,
  type Checker,
  guarded,
  type Issue,
  inside,
  mustBe,
  refusePromise,
} from './issue.ts';
import type { Schema } from './types.ts';

/** The standard promises `message` and `path`. The rest is what valibot or zod adds. */
interface VendorIssue {
  readonly message: string;
  readonly path?: readonly unknown[];
  readonly input?: unknown;
  readonly expected?: string | null;
  readonly kind?: string;
  readonly type?: string;
  readonly code?: string;
  readonly format?: string;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly values?: readonly unknown[];
}

export const isSchema = (value: unknown): value is Schema =>
  isObject(value) && typeof (value['~standard'] as Fields | undefined)?.validate === 'function';

/** Reads valibot's and zod's declarations. Trying `undefined` instead would run the author's code. */
export const declaresOptional = (schema: Fields): boolean =>
  /optional|nullish|undefined/.test(`${schema.type ?? ''}`) ||
  'fallback' in schema ||
  Boolean((schema._zod as Fields | undefined)?.optin) ||
  (schema.type === 'union' && (schema.options as Fields[]).some(declaresOptional));

// valibot's synchronous schemas take async parts without a word, and then pass anything.
const isAsync = (part: Fields): unknown =>
  part.kind &&
  (part.async || Object.values(part).some((field) => Object(field)[Symbol.toStringTag] === 'AsyncFunction'));

export function fromStandard(service: Key, schema: Schema): Checker {
  const parts = [...partsOf(schema)];
  if (parts.some(isAsync)) throw asyncSchema(service);
  return guarded((given) => {
    const result = schema['~standard'].validate(given) as { value?: unknown; issues?: VendorIssue[] };
    refusePromise(service, result);
    refusePromise(service, result.value, given);
    return {
      value: result.value,
      issues: Array.from(result.issues ?? [], (each) => reword(each, given, parts)),
    };
  });
}

/** A vendor's message may quote the value, so it is used only if the schema holds it as a fixed string. */
function reword(issue: VendorIssue, given: unknown, parts: readonly Fields[]): Issue {
  const keys = Array.from(issue.path ?? [], (step) => (isObject(step) ? step.key : step));
  const input =
    'input' in issue ? issue.input : keys.reduce((at, key) => (at as Fields)?.[key as Key], given);
  const isFixed = parts.some((part) => part.message === issue.message);
  const text = isFixed ? `is refused: ${issue.message}` : explain(issue, input);
  return keys.reduceRight<Issue>((inner, key) => inside(key, inner), { at: '', text });
}

function explain(issue: VendorIssue, input: unknown): string {
  const { expected, code } = issue;
  if (expected === 'never') return 'is not allowed';
  if (expected && expected !== 'unknown' && (issue.kind === 'schema' || code === 'invalid_type')) {
    return mustBe(
      article(expected.replace(/^(Object|Array|Function)$/, (name) => name.toLowerCase())),
      input,
    );
  }
  const rule = issue.format ?? code ?? issue.type?.replace(/^check$/, 'custom') ?? "schema's";
  const bound =
    expected ?? issue.minimum ?? issue.maximum ?? issue.values?.map(String).join(' | ') ?? 'unknown';
  return `fails the ${rule} check${bound === 'unknown' ? '' : ` (${bound})`}`;
}
