// The interface of a kind of definition: its rules, and how it is lowered to a recipe.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Proxies } from '../../needs/types.ts';
import { ANYTHING, type Rules } from '../../options/rules.ts';
import { type KindName, rulesFor } from '../../options/table.ts';
import type { AnyOptions } from '../../types/public/options.ts';
import type { Fields, Key } from '../../values/plain.ts';
import type { Part, Recipe, Source } from '../records/recipe.ts';

/** A record whose fields have passed their rules. */
export interface CheckedRecord extends Fields, AnyOptions {}

/** The options of a container that extend the vocabulary of its definitions. */
export interface Extensions {
  readonly factories?: Readonly<Record<string, CustomKind>>;
  readonly proxies?: Proxies;
}

export interface CustomKind {
  readonly schema?: unknown;
  create(name: Key, options: unknown): unknown;
}

/** The context that a kind gets while it lowers one definition. */
export interface Lowering {
  readonly key: Key;
  readonly extensions: Extensions;
  readonly parts: Part[];
  /** Lowers a definition written inside this one into `parts`. */
  part(name: Key, definition: Fields): Source;
}

export interface Kind {
  readonly required: readonly string[];
  readonly rules: Rules;
  lower(record: CheckedRecord, lowering: Lowering): Recipe;
}

/**
 * `asTask` and the like put their kind in the record, under this key. So a program that never calls the helper does not
 * bundle the kind, and a program's own kind may have the same `factory` tag. The property is enumerable, so `{
 * ...definition, tags }` keeps it.
 */
export const OWN_KIND = /* @__PURE__ */ Symbol.for('tenon.kind');

/** A kind that stands for other definitions, each with a key of its own. */
export type Shorthand = (key: Key, record: CheckedRecord) => [Key, unknown][];

/** `fields` are the helper's own parameters, such as `class` for `asClass`. The options come from the table. */
export const kind = (name: KindName, fields: Rules, lower: Kind['lower']): Kind => ({
  required: Object.keys(fields).filter((field) => fields[field] !== ANYTHING),
  rules: { factory: ANYTHING, ...fields, ...rulesFor(name) },
  lower,
});

export const malformed = (key: Key, what: string, fix?: string): Error =>
  failure('DEFINITION', [key], `${quote(key)} ${what}`, fix);
