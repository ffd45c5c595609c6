// Rewrites the issues of a schema library, whose messages may quote a secret value. Only the schema's words are used.

import { type Fields, isObject, type Key } from '../values/plain.ts';
import { isFunction, partsOf } from './data.ts';
import { article, type Issue, isWrittenIn, MISSING, mustBe } from './issue.ts';
import type { Schema } from './types.ts';

interface ZodPart {
  readonly _zod: { readonly def: { readonly error?: () => unknown } };
}

/** Standard Schema defines `message` and `path`. valibot, zod or ArkType add the other fields. */
export interface VendorIssue {
  readonly message?: string;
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
  readonly errors?: readonly VendorIssue[];
  readonly inst?: ZodPart;
  readonly schema?: ZodPart;
}

export function reword(schema: Schema, issues: readonly VendorIssue[], given: unknown): Issue[] {
  const parts = [...partsOf(schema, openZod3)];
  return Array.from(issues.length > 0 ? issues : [{}], (issue: VendorIssue) => {
    const keys = Array.from(issue.path ?? [], (step) => (isObject(step) ? step.key : step));
    const found = () => keys.reduce((at, key) => (at as Fields)?.[key as Key], given);
    const fixed = fixedMessage(issue, parts);
    return {
      message: fixed ? `is refused: ${fixed}` : explainIssue(schema, issue, found),
      path: keys.map((key) => ({ key })),
    };
  });
}

/** zod 3 keeps a schema's parts in `_def`, and the fields of an object behind a function. */
function openZod3(part: Fields): unknown {
  const declared = part._zod ? undefined : (part._def as Fields | undefined);
  return declared?.typeName ? { ...declared, shape: isFunction(declared.shape) && declared.shape() } : part;
}

/** The message that the schema's author wrote for this issue, if it is a fixed text that cannot include the value. */
function fixedMessage({ message, inst, schema }: VendorIssue, parts: readonly Fields[]): unknown {
  if (message !== undefined) {
    return parts.some((part) => part.message === message || isWrittenIn(part.refinement, message)) && message;
  }
  // zod 4 turns a fixed text into a function without parameters.
  const write = inst?._zod.def.error ?? schema?._zod.def.error;
  try {
    const written = write?.length === 0 && write();
    return typeof written === 'string' && written;
  } catch {
    // The function does read the issue, through `(...args)`, so its text is not fixed.
    return undefined;
  }
}

function explainIssue(schema: Schema, issue: VendorIssue, found: () => unknown): string {
  const { vendor } = schema['~standard'];
  const rule = issue.code ?? issue.type?.replace(/^check$/, 'custom') ?? "schema's";
  // In a raw check, the author sets `expected`, and may have put the value in it.
  if (/^(valibot|zod)$/.test(vendor) && !rule.startsWith('raw_')) {
    return explainRule(issue, rule, 'input' in issue ? issue.input : found());
  }
  return (vendor === 'arktype' && explainArkType(schema, issue)) || `fails the ${rule} check`;
}

function explainRule(issue: VendorIssue, rule: string, input: unknown): string {
  const { expected } = issue;
  if (expected === 'never') return 'is not allowed';
  if (expected && expected !== 'unknown' && (issue.kind === 'schema' || rule === 'invalid_type')) {
    return mustBe(
      article(expected.replace(/^(Object|Array|Function)$/, (name) => name.toLowerCase())),
      input,
    );
  }
  const bound =
    expected ?? issue.minimum ?? issue.maximum ?? issue.values?.map(String).join(' | ') ?? 'unknown';
  return `fails the ${issue.format ?? rule} check${bound === 'unknown' ? '' : ` (${bound})`}`;
}

/**
 * ArkType's `expected` may also include the value. So it is used only if the schema's description has the same words.
 */
function explainArkType(schema: Schema & { description?: string }, issue: VendorIssue): string | false {
  if (issue.code === 'required') return MISSING;
  const wanted = new Set(Array.from(issue.errors ?? [issue], ({ expected }) => expected));
  const isDescribed = [...wanted].every((words) => words && schema.description?.includes(words));
  return isDescribed && `must be ${[...wanted].join(issue.code === 'union' ? ' or ' : ' and ')}`;
}
