// An entry: a recipe in its place in a container.
import { labelOf, type Part, type Recipe } from '../definitions/records/recipe.ts';
import { type Fields, type Key, NONE } from '../values/plain.ts';

/** A recipe in its place in a container. */
export interface Entry {
  /** `name`, prefixed by `mount`. */
  readonly key: Key;
  readonly name: Key;
  /** The prefix of the module that it belongs to, such as `'billing.'`; empty in the outermost container. */
  readonly mount: string;
  /** The prefix under which its names are looked up. A replacement from outside keeps the outside's. */
  readonly home: string;
  readonly recipe: Recipe;
  /** What it was lowered from; `merge` compares these. */
  readonly record: Fields | undefined;
  readonly parts: readonly Entry[];
  readonly tags: readonly string[] | undefined;
  readonly private: boolean;
  /** An inner entry shares its key with the one around it, so paths and events leave it out. */
  readonly inner: boolean;
}

export const toEntry = (key: Key, recipe: Recipe, record?: Fields): Entry => ({
  key,
  name: key,
  mount: '',
  home: '',
  recipe,
  record,
  parts: recipe.parts ? toParts(key, recipe.parts) : NONE,
  tags: recipe.tags,
  private: recipe.private === true,
  inner: false,
});

const toParts = (key: Key, parts: readonly Part[]): Entry[] =>
  parts.map(([name, part]) => toEntry(labelOf(key, name), part));

/** Puts `recipe` in the place of `entry`, which becomes its only part. */
export const around = (entry: Entry, recipe: Recipe, record: Fields | undefined): Entry => ({
  ...entry,
  home: '',
  recipe: { ...recipe, eager: entry.recipe.eager, builds: entry.recipe.builds },
  record,
  parts: [{ ...entry, tags: undefined, inner: true }],
});

/** The entries and, at any depth, their parts; without those that `keep` refuses, or anything inside them. */
export function flatten(
  entries: Iterable<Entry>,
  keep?: (entry: Entry) => boolean,
  into: Entry[] = [],
): Entry[] {
  for (const entry of entries) {
    if (keep && !keep(entry)) continue;
    into.push(entry);
    if (entry.parts.length > 0) flatten(entry.parts, keep, into);
  }
  return into;
}
