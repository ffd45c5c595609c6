// Turns the schema of a definition into a checker, and picks the value to use after a check has passed.
import { quote } from '../errors/words.ts';
import { type Key, keysOf } from '../values/plain.ts';
import { isPure } from './data.ts';
import type { Checker, CheckResult } from './issue.ts';
import { compileSchema, isMap } from './literal.ts';

export { type Checker, type CheckResult, type Issue, listIssues } from './issue.ts';
export { isSchema } from './standard.ts';

/** Takes a Standard Schema or a literal schema. With `isForData`, also takes a map such as `{ port: schema }`. */
export function toChecker(service: Key, schema: unknown, isForData?: boolean): Checker {
  const isFields =
    isForData && isMap(schema) && keysOf(schema).some((key) => key !== 'items' && key !== 'properties');
  return compileSchema(
    { service, subject: `The schema of ${quote(service)}`, mustApply: isForData },
    isFields ? { properties: schema, default: {} } : schema,
  );
}

/**
 * Returns the schema's output if `given` is pure data. Otherwise returns `given` itself, because the output may be a
 * copy that has lost its prototype and state.
 */
export const keepIdentity = (given: unknown, checked: CheckResult): unknown =>
  checked.value === given || isPure(given) ? checked.value : given;
