// The brand that tells a reference from data.
import { type Fields, isObject, type Key } from '../../values/plain.ts';
import type { Source } from './recipe.ts';

const BRAND: unique symbol = /* @__PURE__ */ Symbol.for('tenon.reference');

/** What the function forms of a reference return. Its fields are for `merge` to compare. */
export interface Marker extends Fields {
  readonly form: string;
  /** Each form brings its own lowering, so a bundle holds only the forms that it uses. */
  readonly [BRAND]: (owner: Key, depth: number) => Source;
}

export const mark = <Typed>(form: string, fields: Fields, lower: Marker[typeof BRAND]): Typed =>
  Object.freeze(Object.defineProperty({ form, ...fields }, BRAND, { value: lower })) as Typed;

export const isMarker = (value: unknown): value is Marker => isObject(value) && Object.hasOwn(value, BRAND);

export const sourceOf = (marker: Marker, owner: Key, depth: number): Source => marker[BRAND](owner, depth);
