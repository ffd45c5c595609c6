import { typeOf } from '../errors/words.ts';
import type { Fields, Key } from '../values/plain.ts';
import { findProperty } from './data.ts';
import { type Issue, inside } from './issue.ts';
import { isFunction } from './shape.ts';
import type { NeedInterface } from './types.ts';

/** Every member that `value` lacks. Only a getter that stands where a method is wanted gets run. */
export function missingMembers(
  value: unknown,
  { methods = [], getters = [], setters = [] }: NeedInterface,
): Issue[] {
  const object: Fields = Object(value);
  const issues: Issue[] = [];
  const report = (key: Key, text: string) => issues.push(inside(key, { at: '', text }));
  for (const key of methods) {
    const member = object[key];
    if (!isFunction(member)) {
      report(key, `must be a method, but is ${member === undefined ? 'missing' : typeOf(member)}`);
    }
  }
  for (const key of getters) {
    const found = findProperty(object, key);
    if (found ? !found.get && !('value' in found) : !(key in object)) report(key, 'must be readable');
  }
  for (const key of setters) {
    const found = findProperty(object, key);
    if (!found?.set && !found?.writable) report(key, 'must be writable');
  }
  return issues;
}
