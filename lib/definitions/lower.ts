import { problem, TenonError } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { listIssues, toChecker } from '../needs/schema.ts';
import type { Proxies } from '../needs/types.ts';
import { MAX_NESTING } from '../values/limits.ts';
import { entriesOf, type Fields, isPlain, type Key } from '../values/plain.ts';
import { checkFields, IMPORT_CYCLE } from './fields.ts';
import { classKind, factoryKind, functionKind, serviceKind } from './kinds/built.ts';
import { choiceKind, listKind, registryKind } from './kinds/collections.ts';
import { aliasKind, dataKind, externalKind, inputKind, valueKind } from './kinds/given.ts';
import { type Checked, type Kind, type Lowering, malformed } from './kinds/kind.ts';
import { expandSet } from './kinds/set.ts';
import { labelOf, type Part, type Recipe, type Source } from './recipe.ts';
import { tooDeep } from './source.ts';

/** What a container adds to the built-in vocabulary. */
export interface Extensions {
  readonly factories?: Readonly<Record<string, CustomKind>>;
  readonly proxies?: Proxies;
}

interface CustomKind {
  readonly schema?: unknown;
  create(name: Key, options: unknown): unknown;
}

export interface Lowered {
  readonly key: Key;
  readonly record: Fields;
  readonly recipe: Recipe;
}

const KINDS = new Map<unknown, Kind>([
  ['value', valueKind],
  ['class', classKind],
  ['function', functionKind],
  ['alias', aliasKind],
  ['input', inputKind],
  ['external', externalKind],
  ['data', dataKind],
  ['service', serviceKind],
  ['list', listKind],
  ['registry', registryKind],
  ['factory', factoryKind],
  ['choice', choiceKind],
]);

export const isBuiltIn = (tag: unknown): boolean => tag === 'set' || KINDS.has(tag);

/** Checks one definition and adds its recipe to `into`. A set, or a custom kind, adds several. */
export function lower(
  key: Key,
  definition: unknown,
  extensions: Extensions,
  into: Lowered[],
  depth = 0,
): void {
  const record = toRecord(key, definition, depth);
  const tag = record.factory as string;
  const { factories } = extensions;
  if (tag === 'set' || (factories && Object.hasOwn(factories, tag))) {
    const expanded =
      tag === 'set' ? expandSet(key, record) : expand(key, record, factories?.[tag] as CustomKind);
    for (const [name, each] of expanded) lower(name, each, extensions, into, depth + 1);
  } else {
    into.push({ key, record, recipe: toRecipe(key, record, extensions, depth) });
  }
}

function toRecord(key: Key, definition: unknown, depth: number): Checked {
  if (depth > MAX_NESTING) throw tooDeep(key);
  if (isPlain(definition) && (definition.factory !== undefined || 'object' in definition)) {
    // A copy of a hand-written record, which its author can still change.
    return Object.isFrozen(definition) ? definition : { ...definition };
  }
  const fix = definition === undefined ? IMPORT_CYCLE : 'Wrap it in asClass, asFunction or asValue.';
  throw malformed(key, `is ${typeOf(definition)}, not a definition.`, fix);
}

function toRecipe(key: Key, record: Checked, extensions: Extensions, depth: number): Recipe {
  const tag = record.factory ?? 'service';
  const kind = KINDS.get(tag);
  if (!kind) {
    const known = [...KINDS.keys(), 'set', ...Object.keys(extensions.factories ?? {})] as string[];
    const named = typeof tag === 'string' ? quote(tag) : typeOf(tag);
    throw malformed(key, `has an unknown factory: ${named}.`, suggest(tag as Key, known));
  }
  checkFields([key], record, kind.rules, kind.required);

  const lowering = new Parts(key, extensions, depth);
  const recipe = kind.lower(record, lowering);
  return lowering.parts.length > 0 ? { ...recipe, parts: lowering.parts } : recipe;
}

/** Collects the definitions that are written inside one. */
class Parts implements Lowering {
  readonly key: Key;
  readonly extensions: Extensions;
  readonly parts: Part[] = [];
  readonly #depth: number;

  constructor(key: Key, extensions: Extensions, depth: number) {
    this.key = key;
    this.extensions = extensions;
    this.#depth = depth + 1;
  }

  get proxies(): Proxies | undefined {
    return this.extensions.proxies;
  }

  part(name: Key, definition: unknown): Source {
    const label = labelOf(this.key, name);
    const inner = toRecord(label, definition, this.#depth);
    if (/^(input|external|set)$/.test(inner.factory as string)) {
      throw malformed(label, 'needs a key of its own.', 'Define it in the container, and refer to it here.');
    }
    return {
      kind: 'part',
      index: this.parts.push([name, toRecipe(label, inner, this.extensions, this.#depth)]) - 1,
    };
  }
}

function expand(key: Key, { factory, ...options }: Checked, custom: CustomKind): [Key, unknown][] {
  const { value, issues } = custom.schema
    ? toChecker(key, custom.schema, true)(options)
    : { value: options, issues: [] };
  if (issues.length > 0) throw malformed(key, `has wrong options:${listIssues(issues)}`);
  const what = `could not be defined by the factory ${quote(factory as string)}`;
  let definitions: unknown;
  try {
    definitions = custom.create(key, value);
  } catch (cause) {
    throw new TenonError(problem('DEFINITION', [key], `${quote(key)} ${what}, which threw.`), { cause });
  }
  if (!isPlain(definitions)) throw malformed(key, `${what}, which returned ${typeOf(definitions)}.`);
  return entriesOf(definitions);
}
