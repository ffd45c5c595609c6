import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Node } from '../plan/node.ts';
import { blame } from './blame.ts';
import { inCurrentRead } from './deferred.ts';
import { make } from './make.ts';
import type { Attempt, Scope } from './scope.ts';
import { depsOf, type Unit } from './unit.ts';

/**
 * Builds a new instance. Every dependency is begun before any is awaited, so siblings run in parallel.
 * The caller must `follow` an attempt that it returns.
 */
export function build(unit: Unit, scope: Scope, out: unknown[], at: number): Attempt | undefined {
  const deps = depsOf(unit);
  const values: unknown[] = new Array(deps.length);
  let attempts: (Attempt | undefined)[] | undefined;
  try {
    for (let i = 0; i < deps.length; i++) {
      const dependency = deps[i] as Unit;
      const { page } = dependency;
      if (page.ready & dependency.bit) values[i] = page.values[dependency.slot];
      else {
        const attempt = dependency.supply(scope, values, i);
        if (!attempt) continue;
        attempts ??= [];
        attempts[i] = attempt;
      }
    }
    return attempts ? makeLater(unit, scope, values, attempts) : make(unit, scope, values, out, at);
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
  const resume = inCurrentRead(() => {
    const { root, node } = unit;
    if (root.starting?.failed && scope === root.scope) throw startFailed(node);
    const box = [undefined];
    return make(unit, scope, values, box, 0) ?? box;
  });
  // Most wait for one thing only, and `Promise.all` would cost them more than the rest of the build.
  const first = attempts.findIndex(Boolean);
  if (first === attempts.findLastIndex(Boolean)) {
    return (attempts[first] as Attempt).then((box) => {
      values[first] = box[0];
      return resume();
    });
  }
  return Promise.all(attempts).then((boxes) => {
    for (const [i, box] of boxes.entries()) if (box) values[i] = box[0];
    return resume();
  });
}

export const startFailed = ({ key }: Node): Error =>
  failure('DISPOSED', [], `${quote(key)} is not available, because start failed and is still cleaning up.`);
