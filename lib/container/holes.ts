import type { ArgumentSource, Recipe } from '../definitions/recipe.ts';
import { around, type Entry } from './entry.ts';

// An external's need goes on binding whatever fills it, so it stays as a layer around the filler.

export const isHole = ({ recipe, parts }: Entry): boolean =>
  parts[0] ? isLayer(recipe) && isHole(parts[0]) : recipe.tag === 'external';

const isLayer = ({ tag }: Recipe): boolean => tag === 'external' || tag === 'wrap';

/** The externals with a need that `entry` is or fills, innermost first. */
export const holesOf = (entry: Entry | undefined): Entry[] =>
  entry && isLayer(entry.recipe) ? [...holesOf(entry.parts[0]), ...(entry.record?.need ? [entry] : [])] : [];

/** `entry` without those layers; nothing if it is still a hole. */
export const fillerOf = (entry: Entry | undefined): Entry | undefined =>
  entry?.recipe.tag === 'external'
    ? fillerOf(entry.parts[0] && { ...entry.parts[0], tags: entry.tags, inner: false })
    : entry;

export const fill = (holes: readonly Entry[], filler: Entry): Entry =>
  holes.reduce((inside, { recipe, record }) => {
    const [{ name }] = recipe.args as [ArgumentSource & { kind: 'filler' }];
    return around(inside, { ...recipe, dependencies: new Map([[name, { kind: 'part', index: 0 }]]) }, record);
  }, filler);

/** Fills a hole from the inside, so that the wraps around it stay. */
export const fillInside = (hole: Entry, filler: Entry): Entry =>
  hole.recipe.tag === 'wrap'
    ? { ...around(fillInside(hole.parts[0] as Entry, filler), hole.recipe, hole.record), home: hole.home }
    : fill(holesOf(hole), filler);
