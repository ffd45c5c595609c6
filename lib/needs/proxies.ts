// The built-in proxies. A proxy applies a need to the items that a dependency provides, such as those of a list.

import { keepIdentity } from '../schemas/checker.ts';
import { type Checker, type CheckResult, type Issue, inside, mustBe, refuseValue } from '../schemas/issue.ts';
import { entriesOf, type Fields, isObject, type Key } from '../values/plain.ts';
import { missingMembers } from './members.ts';

/** The checks for each item that a dependency provides. */
export interface Demand {
  readonly check: Checker;
  readonly methods: readonly Key[] | undefined;
  /** Throws NEED for an item that fails after injection, such as a product that a factory creates later. */
  readonly fail: (issues: readonly Issue[]) => never;
}

export type ProxyCheck = (dependency: unknown, demand: Demand) => CheckResult;

interface RegistryOrFactory {
  getAll(): unknown;
  getObjectPrototype(): unknown;
  create(...args: unknown[]): unknown;
}

/** Checks each value of a Map, another iterable or a record. The result's `value` is the array of the outputs. */
export function checkEach(things: unknown, check: Checker): CheckResult {
  if (!isObject(things)) return refuseValue('provides no items to check');
  const entries: [unknown, unknown][] =
    things instanceof Map
      ? [...things]
      : things[Symbol.iterator]
        ? [...[...(things as Fields & Iterable<unknown>)].entries()]
        : entriesOf(things);
  const issues: Issue[] = [];
  const value = entries.map(([key, thing]) => {
    const checked = check(thing);
    for (const issue of checked.issues) issues.push(inside(key, issue));
    return checked.value;
  });
  return { value, issues };
}

function having(
  value: unknown,
  methods: readonly Key[],
  next: (provider: RegistryOrFactory) => CheckResult,
): CheckResult {
  const issues = missingMembers(value, { methods });
  return issues.length ? { value, issues } : next(value as RegistryOrFactory);
}

export const PROXIES: Readonly<Record<string, ProxyCheck>> = {
  list(list, { check }) {
    if (!Array.isArray(list)) return refuseValue(mustBe('an array', list));
    const checked = checkEach(list, check);
    const isUnchanged = (checked.value as unknown[]).every((item, index) => item === list[index]);
    Object.freeze(checked.value);
    return { ...checked, value: isUnchanged ? list : keepIdentity(list, checked) };
  },

  registry: (value, { check }) =>
    having(value, ['get', 'getAll'], (registry) => ({ ...checkEach(registry.getAll(), check), value })),

  factory: (value, { check, methods, fail }) =>
    having(value, ['create', 'getObjectPrototype'], (factory) => ({
      value: {
        create(...args: unknown[]) {
          const { value: product, issues } = check(factory.create(...args));
          return issues.length ? fail(issues.map((issue) => inside('product', issue))) : product;
        },
        getObjectPrototype: () => factory.getObjectPrototype(),
      },
      // Fields exist only after a product is constructed, so only methods can be checked on the prototype.
      issues: missingMembers(factory.getObjectPrototype(), { methods }).map((issue) =>
        inside('prototype', issue),
      ),
    })),
};
