// Runs a Standard Schema, and reads what its vendor declares beyond the standard.

import { type Fields, isObject, type Key } from '../values/plain.ts';
import { isFunction, partsOf } from './data.ts';
import { acceptValue, asyncSchema, type Checker, demandSync, thrown } from './issue.ts';
import { reword, type VendorIssue } from './reword.ts';
import type { Schema } from './types.ts';

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly VendorIssue[] | undefined;
}

/** The internals of zod. zod 4 and zod mini have `_zod`. zod 3 has only `_def`. */
interface Zod {
  readonly _zod?: { def: Fields; optin?: string; run(input: Result, mode: { async: false }): Result };
  readonly _def?: Fields;
  safeParse(value: unknown): { data?: unknown; error?: Result };
}

export const isSchema = (value: unknown): value is Schema =>
  isObject(value) && typeof (value['~standard'] as Fields | undefined)?.validate === 'function';

const OPTIONAL = /^(Zod|exact_)?(optional|nullish|undefined|undefinedable|default|catch)$/i;
const WRAPS_SCHEMA = /^(Zod)?(union|nullable|readonly|branded|effects|pipeline)$/i;

/**
 * True if a valibot or zod schema is declared to accept `undefined`. To try `undefined` would run the user's code.
 */
export function declaresOptional(schema: Fields & Partial<Zod>): boolean {
  const declared = schema._zod?.def ?? schema._def ?? schema;
  const name = declared.typeName ?? declared.type;
  if (typeof name !== 'string') return false;
  if (OPTIONAL.test(name) || 'fallback' in schema || schema._zod?.optin) return true;
  if (!WRAPS_SCHEMA.test(name)) return false;
  const { options, wrapped, innerType, schema: refined, in: first, type: branded } = declared;
  return [options ?? wrapped ?? innerType ?? refined ?? first ?? branded]
    .flat()
    .some((inner) => isSchema(inner) && declaresOptional(inner as never));
}

// A synchronous valibot schema accepts an async part without an error, and then lets every value pass.
const isAsyncPart = (part: Fields): unknown =>
  isFunction(Object.getOwnPropertyDescriptor(part, '~run')?.value) &&
  (part.async || Object.values(part).some((field) => Object(field)[Symbol.toStringTag] === 'AsyncFunction'));

/** If a check throws, zod's standard `validate` runs the schema a second time, async. So zod's own API is used. */
function runnerOf(schema: Schema & Partial<Zod>): (given: unknown) => Result {
  const { _zod: zod4, '~standard': standard } = schema;
  if (zod4) {
    return (value) => {
      const result = zod4.run({ value, issues: [] }, { async: false });
      return result.issues?.length === 0 ? { value: result.value } : result;
    };
  }
  if (standard.vendor !== 'zod' || !schema.safeParse) return (given) => standard.validate(given) as Result;
  return (given) => {
    const { data, error } = (schema as Zod).safeParse(given);
    return { value: data, issues: error?.issues };
  };
}

export function fromStandard(service: Key, schema: Schema): Checker {
  if ([...partsOf(schema)].some(isAsyncPart)) throw asyncSchema(service);
  const run = runnerOf(schema);
  return (given) => {
    try {
      const result = run(given);
      demandSync(service, result);
      demandSync(service, result.value, given);
      // By the standard, any list of issues is a failure, even an empty one.
      return result.issues
        ? { value: given, issues: reword(schema, result.issues, given) }
        : acceptValue(result.value);
    } catch (error) {
      // zod has met an async check. zod 3 throws a plain `Error` for this, so only the text can tell.
      if (/synchronous parse/i.test(Object(error).message)) throw asyncSchema(service);
      return thrown(error);
    }
  };
}
