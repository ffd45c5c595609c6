// The built-in proxies, which apply a need to what its dependency provides.

import { keepIdentity } from '../schemas/checker.ts';
import { type Checker, type CheckResult, type Issue, inside, mustBe, refuseValue } from '../schemas/issue.ts';
import { entriesOf, type Fields, isObject, type Key } from '../values/plain.ts';
import { missingMembers } from './members.ts';

/** What a need asks of each thing that its dependency provides. */
export interface Demand {
  readonly check: Checker;
  readonly methods: readonly Key[] | undefined;
  /** Throws NEED for what is found after injection. */
  readonly fail: (issues: readonly Issue[]) => never;
}

export type ProxyCheck = (dependency: unknown, demand: Demand) => CheckResult;

interface RegistryOrFactory {
  getAll(): unknown;
  getObjectPrototype(): unknown;
  create(...args: unknown[]): unknown;
}

/** Checks the values of a Map, of another iterable or of a record. Its `value` is the array of their outputs. */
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
      // Fields exist only once a product is constructed, so a prototype can answer for nothing but methods.
      issues: missingMembers(factory.getObjectPrototype(), { methods }).map((issue) =>
        inside('prototype', issue),
      ),
    })),
};
