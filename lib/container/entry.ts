// An entry: a recipe in its place in a container.
import { labelOf, type Part, type Recipe } from '../definitions/records/recipe.ts';
import { type Fields, type Key, NONE } from '../values/plain.ts';

export interface Entry {
  /** `name`, prefixed by `mount`. */
  readonly key: Key;
  readonly name: Key;
  /** The prefix of the entry's module, such as `'billing.'`. Empty in the outermost container. */
  readonly mount: string;
  /**
   * The prefix under which the entry's dependencies are looked up. It differs from `mount` if the host overrides
   * `billing.db`: the replacement still looks names up in the host.
   */
  readonly home: string;
  readonly recipe: Recipe;
  /** The definition as it was written. `merge` compares these records. */
  readonly record: Fields | undefined;
  readonly parts: readonly Entry[];
  readonly tags: readonly string[] | undefined;
  readonly private: boolean;
  /** True for an entry inside a wrap or another layer. It has the layer's key, so paths and events leave it out. */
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

/** The entries and their parts, at any depth. An entry that `keep` refuses is left out with all its parts. */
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
