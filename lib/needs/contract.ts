import { failure, TenonError } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import { type Fields, isKey, isObject, type Key } from '../values/plain.ts';
import { read } from './data.ts';
import { accept, brokenNeed, type Checker, guarded, MISSING, refuse } from './issue.ts';
import { compile } from './literal.ts';
import { missingMembers } from './members.ts';
import { checkEach, type Demand, PROXIES, type ProxyCheck } from './proxies.ts';
import { keepIdentity } from './schema.ts';
import { checkShape, isBoolean, isFunction, type Shape } from './shape.ts';
import { declaresOptional, isSchema } from './standard.ts';
import type { NeedRecord, Proxies } from './types.ts';

/** A need, checked and ready to apply. */
export interface Contract {
  /** The dependency may be absent: the record says so, or its schema does. */
  readonly optional: boolean;
  readonly property: Key | undefined;
  /**
   * Set only if the need asks no more than this: the dependency is not `undefined`, and each of these is a function.
   * Such a dependency is injected as it is, so generated code may test it inline and call `check` only to complain.
   */
  readonly methods: readonly Key[] | undefined;
  /** Its `value` is what to inject; for an absent dependency, the default if there is one. */
  readonly check: Checker;
}

const isKeys = (keys: unknown): boolean => Array.isArray(keys) && keys.every(isKey);
const INTERFACE: Shape = { methods: isKeys, getters: isKeys, setters: isKeys };
const NEED: Shape = {
  value: isObject,
  interface: isObject,
  optional: isBoolean,
  property: isKey,
  proxy: isKey,
};

const allowsAbsence = (schema: Fields): boolean =>
  isSchema(schema) ? declaresOptional(schema) : schema.default !== undefined || schema.required === false;

export function toContract(service: Key, name: Key, need: unknown, proxies: Proxies = {}): Contract {
  const subject = `need of ${quote(service)} for ${quote(name)}`;
  const record: unknown = isSchema(need) ? { value: need } : need;
  checkShape(service, `The ${subject}`, record, NEED);
  const { value: schema, interface: members = {}, optional, property, proxy } = record as NeedRecord;
  checkShape(service, `The interface in the ${subject}`, members as unknown, INTERFACE);
  const checkValue = schema ? compile(service, `The schema in the ${subject}`, schema) : accept;

  const checkOne: Checker = (given) => {
    const checked = checkValue(given);
    const value = checked.issues.length ? given : keepIdentity(given, checked);
    return { value, issues: [...checked.issues, ...missingMembers(value, members)] };
  };
  const demand: Demand = {
    check: checkOne,
    methods: members.methods,
    fail(issues) {
      throw new TenonError(brokenNeed([service, name], service, name, issues));
    },
  };
  const provided = proxy === undefined ? checkOne : findProxy(service, subject, proxy, proxies);
  // Behind a proxy the schema describes the items, and says nothing of the dependency itself.
  const schemaDecides = !proxy && !!schema && allowsAbsence(schema as Fields);
  const check = guarded((given) => {
    if (given !== undefined) return provided(given, demand);
    if (!schemaDecides) return optional ? accept(given) : refuse(MISSING);
    const { value, issues } = checkValue(given);
    return { value, issues: value === undefined || issues.length ? issues : missingMembers(value, members) };
  });
  const asksMore = schema || proxy || optional || members.getters?.length || members.setters?.length;
  const methods = asksMore ? undefined : [...(members.methods ?? [])];
  return { optional: optional || schemaDecides, property, methods, check };
}

function findProxy(service: Key, subject: string, name: string, proxies: Proxies): ProxyCheck {
  const custom = read(proxies, name);
  if (isFunction(custom)) return (value, { check }) => ({ ...checkEach(custom(value), check), value });
  const builtIn = read(PROXIES, name);
  if (builtIn) return builtIn as ProxyCheck;
  const fix = suggest(name, Object.keys({ ...PROXIES, ...proxies }));
  throw failure('DEFINITION', [service], `The ${subject} has an unknown proxy ${quote(name)}.`, fix);
}
