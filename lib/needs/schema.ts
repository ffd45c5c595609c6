import { quote } from '../errors/words.ts';
import { type Key, keysOf } from '../values/plain.ts';
import { isPure } from './data.ts';
import type { Checked, Checker } from './issue.ts';
import { compile, isMap } from './literal.ts';

export { type Checked, type Checker, type Issue, listIssues } from './issue.ts';
export { isSchema } from './standard.ts';

/** Takes a Standard Schema or a literal one, and with `allowMap` also a map of those. */
export function toChecker(service: Key, schema: unknown, allowMap?: boolean): Checker {
  const isFields =
    allowMap && isMap(schema) && keysOf(schema).some((key) => key !== 'items' && key !== 'properties');
  return compile(
    service,
    `The schema of ${quote(service)}`,
    isFields ? { properties: schema, default: {} } : schema,
  );
}

/** The schema's output for pure data. Anything else stays itself: a copy would lose its prototype and state. */
export const keepIdentity = (given: unknown, checked: Checked): unknown =>
  checked.value === given || isPure(given) ? checked.value : given;
