// Externals, and filling them. An external's need goes on binding whatever fills it, so it stays as a layer around it.
import type { ArgumentSource, Hole, Recipe } from '../definitions/records/recipe.ts';
import { allOf } from '../needs/contract.ts';
import { around, type Entry } from './entry.ts';

export const isHole = ({ recipe, parts }: Entry): boolean =>
  parts[0] ? isLayer(recipe) && isHole(parts[0]) : recipe.tag === 'external';

const isLayer = ({ tag }: Recipe): boolean => tag === 'external' || tag === 'wrap';

/** The externals with a need that `entry` is or fills, innermost first. */
export function holesOf(entry: Entry | undefined): readonly Hole[] {
  if (!entry || !isLayer(entry.recipe)) return [];
  const { recipe, record, parts } = entry;
  return [...holesOf(parts[0]), ...(recipe.holes ?? (record?.need ? [{ recipe, record }] : []))];
}

/** `entry` without those layers: what fills it, or else its innermost external. */
export const withoutNeedLayers = (entry: Entry): Entry =>
  entry.recipe.tag === 'external' && entry.parts[0]
    ? withoutNeedLayers({ ...entry.parts[0], tags: entry.tags, inner: false })
    : entry;

/** One layer holds all the needs, or a thousand externals of one name would make a chain that is too long. */
export function fillHoles(holes: readonly Hole[], filler: Entry): Entry {
  const [first] = holes;
  if (!first) return filler;
  const [{ name }] = first.recipe.args as [ArgumentSource & { kind: 'filler' }];
  const needs = { [name]: allOf(holes.map(({ recipe, record }) => [record.need, recipe.proxies])) };
  const recipe: Recipe = {
    ...first.recipe,
    holes,
    needs: () => needs,
    dependencies: new Map([[name, { kind: 'part', index: 0 }]]),
  };
  return around(filler, recipe, { needs: holes.map(({ record }) => record.need) });
}

/** Fills a hole from the inside, so that the wraps around it stay. */
export const fillInside = (hole: Entry, filler: Entry): Entry =>
  hole.recipe.tag === 'wrap'
    ? { ...around(fillInside(hole.parts[0] as Entry, filler), hole.recipe, hole.record), home: hole.home }
    : fillHoles(holesOf(hole), filler);
