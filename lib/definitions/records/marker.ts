// The marker: the object that `ref`, `lazy` and the other reference functions return.
import type { Fields, Key } from '../../values/plain.ts';
import { isMarked, REFERENCE_BRAND } from '../../values/references.ts';
import type { Source } from './recipe.ts';

/** A marker keeps its arguments as fields, so that `merge` can compare two markers. */
export interface Marker extends Fields {
  readonly form: string;
  /** Each form brings its own lowering, so a bundle holds only the forms that it uses. */
  readonly [REFERENCE_BRAND]: (owner: Key, depth: number) => Source;
}

export const mark = <Typed>(form: string, fields: Fields, lower: Marker[typeof REFERENCE_BRAND]): Typed =>
  Object.freeze(Object.defineProperty({ form, ...fields }, REFERENCE_BRAND, { value: lower })) as Typed;

export const isMarker = isMarked as (value: unknown) => value is Marker;

export const lowerMarker = (marker: Marker, owner: Key, depth: number): Source =>
  marker[REFERENCE_BRAND](owner, depth);
