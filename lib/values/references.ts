// Tells a reference from data.
import { type Fields, isObject } from './plain.ts';

/** Marks the results of `ref`, `lazy` and the like. `Symbol.for` lets the ES and CommonJS builds share the mark. */
export const REFERENCE_BRAND: unique symbol = /* @__PURE__ */ Symbol.for('tenon.reference');

export const A_REFERENCE = 'a reference such as "#name"';

export const isMarked = (value: unknown): value is Fields =>
  isObject(value) && Object.hasOwn(value, REFERENCE_BRAND);

export const isReference = (value: unknown): boolean =>
  typeof value === 'string' ? value[0] === '#' && value[1] !== '#' : isMarked(value);
