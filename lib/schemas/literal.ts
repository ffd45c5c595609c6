// Compiles a literal schema, which is plain data, into a checker that uses valibot.
import * as v from 'valibot';
import { entriesOf, type Fields, isPlain, type Key } from '../values/plain.ts';
import { copyData, limitNesting } from './copy.ts';
import { isPure } from './data.ts';
import { demandFields, LITERAL_FIELDS, type TYPE_NAMES } from './fields.ts';
import {
  acceptValue,
  article,
  type Checker,
  demandSync,
  MISSING,
  mustBe,
  NO_ISSUES,
  thrown,
} from './issue.ts';
import { everyPart, namedParts } from './parts.ts';
import { fromStandard, isSchema } from './standard.ts';
import type { LiteralSchema, LiteralType } from './types.ts';

/** The service that a schema belongs to. */
export interface Owner {
  readonly service: Key;
  /** Names the schema in an error. */
  readonly subject: string;
  /**
   * True for `asData`: a default or a format that cannot be applied is then an issue. For a dependency, such as a
   * class instance, the default or format is skipped and the value is only tested.
   */
  readonly mustApply?: boolean | undefined;
}

/**
 * True for a map of schemas, such as `{ port: { type: 'number' } }`. Every field of a map is a schema, while a
 * literal schema has a field such as `type` that is not one.
 */
export const isMap = (schema: unknown): schema is Fields =>
  isPlain(schema) &&
  !isSchema(schema) &&
  entriesOf(schema).every(([, each]) => isPlain(each) || isSchema(each));

/** Compiles a Standard Schema or a literal one. */
export function compileSchema(owner: Owner, schema: unknown, depth = 0): Checker {
  if (isSchema(schema)) return fromStandard(owner.service, schema);
  limitNesting(owner.service, depth);
  demandFields(owner.service, owner.subject, schema, LITERAL_FIELDS);
  const { validate } = lower(owner, schema, (inner) => compileSchema(owner, inner, depth + 1))['~standard'];
  return (given) => {
    const { value, issues = NO_ISSUES } = validate(given) as v.UnknownDataset;
    return { value, issues };
  };
}

function lower(owner: Owner, schema: LiteralSchema, nested: (inner: unknown) => Checker): v.GenericSchema {
  const { service, mustApply } = owner;
  const { format, default: fallback, required, type, items, properties, validate } = schema;
  const named = (map: Fields) => entriesOf(map).map(([key, inner]) => [key, nested(inner)] as const);
  const present = piped(type ? ofType([type].flat()) : v.unknown(), [
    items && everyPart(nested(items), mustApply),
    properties &&
      (isMap(properties)
        ? namedParts(named(properties), mustApply)
        : everyPart(nested(properties), mustApply)),
    validate && calling(service, validate, true),
  ]);
  const either =
    fallback !== undefined
      ? v.optional(present, () => (isPure(fallback) ? copyData(service, fallback, false) : fallback))
      : required
        ? v.nonOptional(present, MISSING)
        : v.optional(present);
  return format ? v.pipe(v.optional(piped(v.unknown(), [calling(service, format, false)])), either) : either;
}

/** Runs `schema`, then each of `checks` on the output of the one before. Stops at the first failure. */
const piped = (schema: v.GenericSchema, checks: readonly (Checker | undefined)[]): v.GenericSchema =>
  checks.reduce((last, check) => (check ? v.pipe(last, toAction(check)) : last), schema);

const toAction = (check: Checker) =>
  v.rawTransform(({ dataset, addIssue }) => {
    const { value, issues } = check(dataset.value);
    for (const issue of issues) addIssue(issue as v.RawTransformIssueInfo<unknown>);
    return value;
  });

const calling =
  (service: Key, step: (value: never) => unknown, mayReturnNothing: boolean): Checker =>
  (value) => {
    try {
      const result = step(value as never);
      demandSync(service, result, value);
      return acceptValue(result === undefined && mayReturnNothing ? value : result);
    } catch (error) {
      return thrown(error, step);
    }
  };

type Message = (issue: { readonly input: unknown }) => string;

const TYPES: Record<(typeof TYPE_NAMES)[number], (message: Message) => v.GenericSchema> = {
  string: v.string,
  number: v.number,
  boolean: v.boolean,
  bigint: v.bigint,
  symbol: v.symbol,
  function: v.function,
  undefined: v.undefined,
  // `v.object` and `v.array` return a copy, but `type` must leave the value unchanged.
  object: (message) => v.custom((value) => typeof value === 'object' && value !== null, message),
  array: (message) => v.custom(Array.isArray, message),
};

const isTypeName = (name: string): name is keyof typeof TYPES => Object.hasOwn(TYPES, name);

/** `String` means `'string'`, and `Array` means `'array'`. Unlike `instanceof`, this also works across realms. */
const typeNameOf = (type: LiteralType): string =>
  typeof type === 'string' ? type : isTypeName(type.name.toLowerCase()) ? type.name.toLowerCase() : type.name;

function ofType(types: readonly LiteralType[]): v.GenericSchema {
  const names = types.map(typeNameOf);
  const message: Message = ({ input }) => mustBe(names.map(article).join(' or '), input);
  const options = [
    ...names.filter(isTypeName).map((name) => TYPES[name](message)),
    ...types.filter((type) => typeof type !== 'string').map((type) => v.instance(type as v.Class, message)),
  ];
  return options.length > 1 ? v.union(options, message) : (options[0] as v.GenericSchema);
}
