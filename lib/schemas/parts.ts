// Checks the `items` and `properties` of a literal schema.
// valibot's object schemas would run every getter, skip symbol keys and always return a copy. These checks read only
// the named properties, and copy plain data only if a property has changed.
import { isObject, type Key, keysOf } from '../values/plain.ts';
import { clone, isData, put, readProperty } from './data.ts';
import {
  type Checker,
  type CheckResult,
  type Issue,
  inside,
  mustBe,
  NO_ISSUES,
  refuseValue,
} from './issue.ts';

type PartCheck = readonly [key: Key | number, check: Checker];

const UNCHANGEABLE: Issue = {
  message: 'cannot get its default or format, since an instance holds it. Pass { ...instance }',
};

export const namedParts =
  (parts: readonly PartCheck[], mustApply?: boolean): Checker =>
  (given) =>
    checkParts(given, parts, mustApply);

export const everyPart =
  (check: Checker, mustApply?: boolean): Checker =>
  (given) => {
    const keys = Array.isArray(given) ? [...given.keys()] : isObject(given) ? keysOf(given) : [];
    const parts = keys.map((key): PartCheck => [key, check]);
    return checkParts(given, parts, mustApply);
  };

function checkParts(given: unknown, parts: readonly PartCheck[], mustApply?: boolean): CheckResult {
  if (!isObject(given)) return refuseValue(mustBe('an object', given));
  let value = given;
  let issues: Issue[] | undefined;
  for (const [key, check] of parts) {
    const part = readProperty(given, key as Key);
    const checked = check(part);
    let found = checked.issues;
    if (found.length === 0 && !Object.is(checked.value, part)) {
      if (isData(given)) value = put(value === given ? clone(given) : value, key as Key, checked.value);
      else if (mustApply && !isObject(part)) found = [UNCHANGEABLE];
    }
    for (const issue of found) {
      issues ??= [];
      issues.push(inside(key, issue));
    }
  }
  return { value, issues: issues ?? NO_ISSUES };
}
