// What definitions ask of a schema: its checker, and what to hand on once a value has passed.
import { quote } from '../errors/words.ts';
import { type Key, keysOf } from '../values/plain.ts';
import { isPure } from './data.ts';
import type { Checker, CheckResult } from './issue.ts';
import { compileSchema, isMap } from './literal.ts';

export { type Checker, type CheckResult, type Issue, listIssues } from './issue.ts';
export { isSchema } from './standard.ts';

/** Takes a Standard Schema or a literal one, and for data also a map of those. */
export function toChecker(service: Key, schema: unknown, isForData?: boolean): Checker {
  const isFields =
    isForData && isMap(schema) && keysOf(schema).some((key) => key !== 'items' && key !== 'properties');
  return compileSchema(
    { service, subject: `The schema of ${quote(service)}`, mustApply: isForData },
    isFields ? { properties: schema, default: {} } : schema,
  );
}

/** The schema's output for pure data. Anything else stays itself: a copy would lose its prototype and state. */
export const keepIdentity = (given: unknown, checked: CheckResult): unknown =>
  checked.value === given || isPure(given) ? checked.value : given;
