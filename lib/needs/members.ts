// Tests a value against the `interface` of a need.
import { typeOf } from '../errors/words.ts';
import { findProperty, isFunction } from '../schemas/data.ts';
import { type Issue, NO_ISSUES } from '../schemas/issue.ts';
import type { Fields, Key } from '../values/plain.ts';
import type { NeedInterface } from './types.ts';

const withIssue = (issues: readonly Issue[], key: Key, message: string): Issue[] => [
  ...issues,
  { message, path: [{ key }] },
];

/** An issue for each member that `value` lacks. No getter runs, unless it has the name of a required method. */
export function missingMembers(
  value: unknown,
  { methods, getters, setters }: NeedInterface,
): readonly Issue[] {
  const object: Fields = Object(value);
  let issues = NO_ISSUES;
  for (const key of methods ?? NO_KEYS) {
    const member = object[key];
    if (isFunction(member)) continue;
    issues = withIssue(
      issues,
      key,
      `must be a method, but is ${member === undefined ? 'missing' : typeOf(member)}`,
    );
  }
  for (const key of getters ?? NO_KEYS) {
    const found = findProperty(object, key);
    const isReadable = found ? found.get || 'value' in found : key in object;
    if (!isReadable) issues = withIssue(issues, key, 'must be readable');
  }
  for (const key of setters ?? NO_KEYS) {
    const found = findProperty(object, key);
    if (!found?.set && !found?.writable) issues = withIssue(issues, key, 'must be writable');
  }
  return issues;
}

const NO_KEYS: readonly Key[] = [];
