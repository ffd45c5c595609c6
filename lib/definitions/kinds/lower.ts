// Checks a definition, and lowers it to a recipe.
import { typeOf } from '../../errors/words.ts';
import { checkFields, IMPORT_CYCLE } from '../../options/check.ts';
import { isOneOf } from '../../options/table.ts';
import { MAX_NESTING } from '../../values/limits.ts';
import { type Fields, isPlain, type Key } from '../../values/plain.ts';
import { labelOf, type Part, type Recipe, type Source } from '../records/recipe.ts';
import { isDefinition } from '../records/record.ts';
import { tooDeep } from '../records/source.ts';
import {
  type CheckedRecord,
  type Extensions,
  type Kind,
  type Lowering,
  malformed,
  OWN_KIND,
} from './kind.ts';
import { kindForTag } from './vocabulary.ts';

export interface Lowered {
  readonly key: Key;
  readonly record: Fields;
  readonly recipe: Recipe;
}

/** Lowers one definition, and collects those that are written inside it. */
export class Lowerer implements Lowering {
  readonly key: Key;
  readonly extensions: Extensions;
  readonly parts: Part[] = [];
  readonly #depth: number;

  constructor(key: Key, extensions: Extensions, depth = 0) {
    if (depth > MAX_NESTING) throw tooDeep(key);
    this.key = key;
    this.extensions = extensions;
    this.#depth = depth;
  }

  /** Checks `definition` and adds its recipe to `into`. A set, or a custom kind, adds several. */
  lower(definition: unknown, into: Lowered[]): Lowered[] {
    const { key } = this;
    const record = toRecord(key, definition);
    const kind =
      (record[OWN_KIND] as Kind | undefined) ?? kindForTag(key, record.factory ?? 'service', this.extensions);
    if (typeof kind === 'function')
      for (const [name, each] of kind(key, record)) this.#below(name).lower(each, into);
    else into.push({ key, record, recipe: this.#toRecipe(kind, record) });
    return into;
  }

  part(name: Key, definition: Fields): Source {
    const label = labelOf(this.key, name);
    if (isOneOf(definition.factory, ['input', 'external', 'set'])) {
      throw malformed(label, 'needs a key of its own.', 'Define it in the container, and refer to it here.');
    }
    const [{ recipe }] = this.#below(label).lower(definition, []) as [Lowered];
    return { kind: 'part', index: this.parts.push([name, recipe]) - 1 };
  }

  #below(key: Key): Lowerer {
    return new Lowerer(key, this.extensions, this.#depth + 1);
  }

  #toRecipe(kind: Kind, record: CheckedRecord): Recipe {
    checkFields([this.key], record, kind.rules, kind.required);
    const recipe = kind.lower(record, this);
    return this.parts.length > 0 ? { ...recipe, parts: this.parts } : recipe;
  }
}

function toRecord(key: Key, definition: unknown): CheckedRecord {
  if (isDefinition(definition)) return definition;
  if (isPlain(definition) && (definition.factory !== undefined || 'object' in definition)) {
    // A copy of a hand-written record, which its author can still change.
    return { ...definition };
  }
  const isResolver = isPlain(definition) && typeof definition.resolve === 'function';
  const wrap = `Wrap it in asClass, asFunction or asValue${isResolver ? ', imported from tenon-di and not from Awilix' : ''}.`;
  const fix = definition === undefined ? IMPORT_CYCLE : wrap;
  throw malformed(key, `is ${typeOf(definition)}, not a definition.`, fix);
}
