import { type Fields, type Key, pick } from '../values/plain.ts';
import { blame } from './blame.ts';
import { type Attempt, type Box, emptyBox } from './box.ts';
import { make, makeFrom } from './make.ts';
import type { Scope } from './scope.ts';
import { depsOf, type Unit } from './unit.ts';

/**
 * Builds a new instance. Every dependency is begun before any is awaited, so siblings run in parallel.
 * The caller must `follow` an attempt that it returns.
 */
export function build(unit: Unit, scope: Scope, box: Box): Attempt | undefined {
  const deps = depsOf(unit);
  // Most targets destructure one object of their dependencies, which are then collected straight into it.
  const { keys } = unit;
  const values = (keys === undefined ? new Array(deps.length) : {}) as unknown[] & Fields;
  let attempts: (Attempt | undefined)[] | undefined;
  try {
    for (let i = 0; i < deps.length; i++) {
      const dependency = deps[i] as Unit;
      let value = dependency.instance;
      if (value === undefined) {
        const attempt = dependency.supply(scope, box);
        if (attempt === undefined) value = box.value;
        else {
          attempts ??= new Array(deps.length);
          attempts[i] = attempt;
        }
      }
      if (keys === undefined) values[i] = value;
      else values[keys[i] as Key] = value;
    }
    if (attempts !== undefined) return makeLater(unit, scope, keys ? pick(values, keys) : values, attempts);
    return keys === undefined ? make(unit, scope, values, box) : makeFrom(unit, scope, values, box);
  } catch (error) {
    throw blame(unit.node, error);
  }
}

/** Makes an instance once the `attempts` have filled their places among the `values`. */
export function makeLater(
  unit: Unit,
  scope: Scope,
  values: unknown[],
  attempts: readonly (Attempt | undefined)[],
): Attempt {
  const { root, node } = unit;
  const finish = (): Attempt | Box => {
    if (root.starting?.failed && scope === root.scope) throw root.starting.refusal(node);
    const box = emptyBox();
    return make(unit, scope, values, box) ?? box;
  };
  const resume = root.edition.Frame?.inCurrentRead(finish) ?? finish;
  const places: number[] = [];
  for (let i = 0; i < attempts.length; i++) if (attempts[i]) places.push(i);
  // Most wait for one thing only, and `Promise.all` would cost them more than the rest of the build.
  if (places.length === 1) {
    const place = places[0] as number;
    return (attempts[place] as Attempt).then(({ value }) => {
      values[place] = value;
      return resume();
    });
  }
  return Promise.all(places.map((place) => attempts[place] as Attempt)).then((boxes) => {
    for (let i = 0; i < boxes.length; i++) values[places[i] as number] = boxes[i]?.value;
    return resume();
  });
}
