import { type Fields, isObject } from '../values/plain.ts';

const BRAND = /* @__PURE__ */ Symbol.for('tenon.reference');

/** What the function forms of a reference return. `target` is a `'#name'` string or another marker. */
export type Marker =
  | { readonly form: 'ref'; readonly key: unknown }
  | { readonly form: 'literal'; readonly value: unknown }
  | { readonly form: 'optional'; readonly target: unknown; readonly fallback: unknown }
  | { readonly form: 'lazy'; readonly target: unknown }
  | { readonly form: 'tagged'; readonly tag: unknown };

export const mark = <Typed>(marker: Marker): Typed => Object.freeze({ ...marker, [BRAND]: true }) as Typed;

export const isMarker = (value: unknown): value is Marker & Fields =>
  isObject(value) && Object.hasOwn(value, BRAND);
