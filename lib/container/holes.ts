// Fills externals. A hole is an unfilled external; once it is filled, its need stays as a layer around the filler.
import type { ArgumentSource, Hole, Recipe } from '../definitions/records/recipe.ts';
import { allOf } from '../needs/contract.ts';
import { around, type Entry } from './entry.ts';

export const isHole = ({ recipe, parts }: Entry): boolean =>
  parts[0] ? isLayer(recipe) && isHole(parts[0]) : recipe.tag === 'external';

const isLayer = ({ tag }: Recipe): boolean => tag === 'external' || tag === 'wrap';

/** The externals whose needs apply to `entry`, innermost first. They may include `entry` itself. */
export function holesOf(entry: Entry | undefined): readonly Hole[] {
  if (!entry || !isLayer(entry.recipe)) return [];
  const { recipe, record, parts } = entry;
  return [...holesOf(parts[0]), ...(recipe.holes ?? (record?.need ? [{ recipe, record }] : []))];
}

/** The service that fills `entry` or, if nothing does, its innermost external. */
export const withoutNeedLayers = (entry: Entry): Entry =>
  entry.recipe.tag === 'external' && entry.parts[0]
    ? withoutNeedLayers({ ...entry.parts[0], tags: entry.tags, inner: false })
    : entry;

/**
 * Puts one layer around `filler` that checks the needs of all `holes`. With a layer for each, a thousand externals of
 * one name would exceed the limit on chains.
 */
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
