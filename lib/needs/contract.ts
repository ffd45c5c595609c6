// Turns one need into the check that its dependency must pass.
import { failure, TenonError } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import { keepIdentity } from '../schemas/checker.ts';
import { isFunction, readProperty } from '../schemas/data.ts';
import { demandFields } from '../schemas/fields.ts';
import {
  acceptValue,
  brokenNeed,
  type Checker,
  type CheckResult,
  MISSING,
  refuseValue,
  thrown,
} from '../schemas/issue.ts';
import { compileSchema } from '../schemas/literal.ts';
import { declaresOptional, isSchema } from '../schemas/standard.ts';
import { type Fields, isPlain, type Key } from '../values/plain.ts';
import { INTERFACE_FIELDS, NEED_FIELDS } from './fields.ts';
import { missingMembers } from './members.ts';
import { checkEach, type Demand, PROXIES, type ProxyCheck } from './proxies.ts';
import type { Need, NeedRecord, Proxies } from './types.ts';

/** A need whose fields were validated, ready to apply to a dependency. */
export interface Contract {
  /** True if the need's `optional` field, or its schema, allows the dependency to be absent. */
  readonly optional: boolean;
  readonly property: Key | undefined;
  /**
   * Set only for a need that asks for nothing but methods, such as `{ interface: { methods: ['query'] } }`.
   * Such a dependency is injected unchanged. So generated code can test inline that the dependency is defined and has
   * these methods, and call `check` only to get the error.
   */
  readonly methods: readonly Key[] | undefined;
  /** The `value` of the result is the value to inject. For an absent dependency, that is the default, if any. */
  readonly check: Checker;
}

const allowsAbsence = (schema: Fields): boolean =>
  isSchema(schema) ? declaresOptional(schema) : schema.default !== undefined || schema.required === false;

// A registered symbol, because the CommonJS build may merge a container that the ES module build then plans.
const ALL_OF = /* @__PURE__ */ Symbol.for('tenon.allOf');

type NeedsWithProxies = readonly (readonly [need: unknown, proxies: Proxies | undefined])[];

/** Combines several needs into one. Each need checks the output of the need before it. */
export const allOf = (needs: NeedsWithProxies): Need => ({ [ALL_OF]: needs }) as Need;

function inTurn(contracts: readonly Contract[]): Contract {
  const check: Checker = (given) =>
    contracts.reduce(
      (last, next) => (last.issues.length ? last : next.check(last.value)),
      acceptValue(given),
    );
  return {
    optional: contracts.every((each) => each.optional),
    property: undefined,
    methods: undefined,
    check,
  };
}

export function toContract(service: Key, name: Key, need: unknown, proxies: Proxies = {}): Contract {
  const several = isPlain(need) && (need[ALL_OF] as NeedsWithProxies | undefined);
  if (several) return inTurn(several.map((each) => toContract(service, name, ...each)));
  const subject = `need of ${quote(service)} for ${quote(name)}`;
  const record: unknown = isSchema(need) ? { value: need } : need;
  demandFields(service, `The ${subject}`, record, NEED_FIELDS);
  const { value: schema, interface: members = {}, optional, property, proxy: named } = record as NeedRecord;
  demandFields(service, `The interface in the ${subject}`, members as unknown, INTERFACE_FIELDS);
  const checkValue = schema && compileSchema({ service, subject: `The schema in the ${subject}` }, schema);
  // In the nead library, `proxy: 'direct'` means no proxy.
  const proxy = named === 'direct' && !readProperty(proxies, named) ? undefined : named;

  const checkOne: Checker = (given) => {
    if (!checkValue) return { value: given, issues: missingMembers(given, members) };
    const checked = checkValue(given);
    const value = checked.issues.length ? given : keepIdentity(given, checked);
    const missing = missingMembers(value, members);
    return { value, issues: missing.length ? [...checked.issues, ...missing] : checked.issues };
  };
  const demand: Demand = {
    check: checkOne,
    methods: members.methods,
    fail(issues) {
      throw new TenonError(brokenNeed([service, name], service, name, issues));
    },
  };
  const provided = proxy === undefined ? checkOne : findProxy(service, subject, proxy, proxies);
  // With a proxy, the schema describes the items. It cannot make the dependency itself optional.
  const schemaDecides = !proxy && !!schema && allowsAbsence(schema as Fields);

  function checkAbsent(): CheckResult {
    if (!checkValue || !schemaDecides) return optional ? acceptValue(undefined) : refuseValue(MISSING);
    const { value, issues } = checkValue(undefined);
    return { value, issues: value === undefined || issues.length ? issues : missingMembers(value, members) };
  }
  const check: Checker = (given) => {
    try {
      return given === undefined ? checkAbsent() : provided(given, demand);
    } catch (error) {
      return thrown(error);
    }
  };
  const asksMore = schema || proxy || optional || members.getters?.length || members.setters?.length;
  const methods = asksMore ? undefined : [...(members.methods ?? [])];
  return { optional: optional || schemaDecides, property, methods, check };
}

function findProxy(service: Key, subject: string, name: string, proxies: Proxies): ProxyCheck {
  const custom = readProperty(proxies, name);
  if (isFunction(custom)) return (value, { check }) => ({ ...checkEach(custom(value), check), value });
  const builtIn = readProperty(PROXIES, name);
  if (builtIn) return builtIn as ProxyCheck;
  const fix = suggest(name, Object.keys({ ...PROXIES, ...proxies }));
  throw failure('DEFINITION', [service], `The ${subject} has an unknown proxy ${quote(name)}.`, fix);
}
