// Gives the parameters of a function or a class. A class may inherit them from a parent.

import { isClass } from '../../values/classes.ts';
import { NONE } from '../../values/plain.ts';
import { uncompiled, uninstrumented } from './compiled.ts';
import type { Parameter } from './parameters.ts';
import { type Reading, readSource } from './source.ts';

export type { Parameter, WantedName } from './parameters.ts';

const readings = /* @__PURE__ */ new WeakMap<object, Reading>();

/** The parameters, or undefined if the source does not show them for certain, as for a bound or native function. */
export function readSignature(target: object): readonly Parameter[] | undefined {
  let reading = ownSignature(target);
  if (reading === 'inherited') reading = ownSignature(declarerOf(target));
  return reading === 'inherited' ? NONE : reading;
}

/** The function whose parameters `readSignature` reports: `target` itself, or the class it forwards to. */
export function declarerOf(target: object): { readonly length: number } {
  let declarer = target;
  while (ownSignature(declarer) === 'inherited' && isClass(Object.getPrototypeOf(declarer))) {
    declarer = Object.getPrototypeOf(declarer);
  }
  return declarer as { readonly length: number };
}

/** The source of `target`, without coverage counters or a compiler's async wrapper. */
export const authoredSourceOf = (target: object): string =>
  uncompiled(uninstrumented(Function.prototype.toString.call(target)));

/** The signature in the text of `target` itself, without its parents. It is cached. */
export function ownSignature(target: object): Reading {
  let reading = readings.get(target);
  if (!reading && !readings.has(target)) {
    reading = readSource(authoredSourceOf(target));
    readings.set(target, reading);
  }
  return reading;
}
