import { entriesOf, type Fields, isObject, isPlain, type Key, keysOf } from '../values/plain.ts';
import { copyData, limitNesting } from './copy.ts';
import { clone, isData, isPure, put, read } from './data.ts';
import {
  accept,
  article,
  type Checked,
  type Checker,
  guarded,
  type Issue,
  inside,
  MISSING,
  mustBe,
  refuse,
  refusePromise,
} from './issue.ts';
import { checkShape, isAnything, isBoolean, isFunction, type Shape } from './shape.ts';
import { fromStandard, isSchema } from './standard.ts';
import type { LiteralType } from './types.ts';

const isType = (type: unknown): boolean =>
  isFunction(type)
    ? isObject(type.prototype)
    : /^(string|number|boolean|bigint|symbol|function|object|undefined|array)$/.test(type as string);

const LITERAL: Shape = {
  type: (type) => (Array.isArray(type) ? type.length > 0 && type.every(isType) : isType(type)),
  required: isBoolean,
  default: isAnything,
  properties: isObject,
  items: isObject,
  format: isFunction,
  validate: isFunction,
};

/** A map holds nothing but schemas, while a literal has a `type` or another field that is not one. */
export const isMap = (schema: unknown): schema is Fields =>
  isPlain(schema) &&
  !isSchema(schema) &&
  entriesOf(schema).every(([, each]) => isPlain(each) || isSchema(each));

/** Compiles a Standard Schema or a literal one. `subject` names it in an error. */
export function compile(service: Key, subject: string, schema: unknown, depth = 0): Checker {
  if (isSchema(schema)) return fromStandard(service, schema);
  limitNesting(service, depth);
  checkShape(service, subject, schema, LITERAL);
  const { format, default: fallback, required, type, items, properties, validate } = schema;
  const nested = (inner: unknown) => compile(service, subject, inner, depth + 1);
  const mapped = (map: unknown): Checker =>
    guarded((value) => {
      const result = (map as (value: unknown) => unknown)(value);
      refusePromise(service, result, value);
      return accept(result === undefined && map === validate ? value : result);
    }, map);
  const present = inOrder([
    type && ofType([type].flat() as LiteralType[]),
    items && everyPart(nested(items)),
    isMap(properties)
      ? namedParts(entriesOf(properties).map(([key, inner]) => [key, nested(inner)]))
      : properties && everyPart(nested(properties)),
    validate && mapped(validate),
  ]);
  const absent = (): Checked => {
    if (fallback === undefined) return required ? refuse(MISSING) : accept(undefined);
    return present(isPure(fallback) ? copyData(service, fallback, false) : fallback);
  };
  const either: Checker = (value) => (value === undefined ? absent() : present(value));
  const whole = inOrder([format && mapped(format), either]);
  return (value) => (value === undefined ? absent() : whole(value));
}

/** Feeds each step's output to the next, up to the first that fails. */
function inOrder(steps: readonly unknown[]): Checker {
  const checks = steps.filter(Boolean) as Checker[];
  return (value) =>
    checks.reduce((last, check) => (last.issues.length ? last : check(last.value)), accept(value));
}

function ofType(types: readonly LiteralType[]): Checker {
  // `String` and `Array` mean what `'string'` and `'array'` do, which also holds across realms.
  const nameOf = (type: LiteralType): string =>
    typeof type === 'string' ? type : isType(type.name.toLowerCase()) ? type.name.toLowerCase() : type.name;
  const fits = (value: unknown, type: LiteralType): boolean =>
    nameOf(type) === typeof value ||
    (nameOf(type) === 'array' && Array.isArray(value)) ||
    (typeof type !== 'string' && value instanceof type);
  return (value) =>
    value !== null && !Number.isNaN(value) && types.some((type) => fits(value, type))
      ? accept(value)
      : refuse(mustBe(types.map((type) => article(nameOf(type))).join(' or '), value));
}

type Part = readonly [key: Key | number, check: Checker];

const everyPart =
  (check: Checker): Checker =>
  (value) => {
    const keys = Array.isArray(value) ? [...value.keys()] : isObject(value) ? keysOf(value) : [];
    return namedParts(keys.map((key) => [key, check]))(value);
  };

/** Reads only the named parts, and copies only plain data in which one of them changed. */
const namedParts =
  (parts: readonly Part[]): Checker =>
  (given) => {
    if (!isObject(given)) return refuse(mustBe('an object', given));
    const issues: Issue[] = [];
    let value = given;
    for (const [key, check] of parts) {
      const part = read(given, key as Key);
      const checked = check(part);
      for (const issue of checked.issues) issues.push(inside(key, issue));
      if (checked.value === part || !isData(given)) continue;
      if (value === given) value = clone(given);
      put(value, key as Key, checked.value);
    }
    return { value, issues };
  };
