// Builds the services of `asService` and `asFactory`, by property injection.
import { failure } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { isFunction } from '../../schemas/data.ts';
import { type Fields, isObject, isPlain, type Key } from '../../values/plain.ts';
import type { NeedGate } from '../gate.ts';
import type { Needs } from '../types.ts';
import { copyTarget } from './copy-target.ts';
import { applyWrites, planWrites } from './write.ts';

/** Evaluates `holder.need`: a property, a getter or a method. */
function declaredBy(service: Key, holder: unknown): Needs | undefined {
  const need = (holder as Fields | undefined)?.need;
  const needs = isFunction(need) ? need.call(holder) : need;
  if (needs === undefined || isPlain(needs)) return needs as Needs | undefined;
  throw failure(
    'DEFINITION',
    [service],
    `The need of ${quote(service)} must be an object, but is ${typeOf(needs)}.`,
  );
}

const classOf = (object: unknown): unknown => Object.getPrototypeOf(Object(object))?.constructor;

/** The needs of a finished object: its class's `static need`, then its own. */
export const needsOf = (service: Key, object: unknown): Needs => ({
  ...declaredBy(service, classOf(object)),
  ...declaredBy(service, object),
});

/** The needs that can be read without constructing `object`. For a name that is in both, `option` wins. */
export function readNeeds(object: unknown, option: Needs | undefined): Needs {
  const [first, second] = (isFunction(object) ? [object, object.prototype] : [classOf(object), object]).map(
    (holder) => {
      try {
        return declaredBy('', holder);
      } catch {
        // A `need` getter may read fields that only the constructor sets. A real error is thrown again at injection.
        return undefined;
      }
    },
  );
  return { ...first, ...second, ...option };
}

/**
 * Builds one service by property injection. A name in `extra` overrides the same name in `dependencies`. The caller's
 * `object` is never modified.
 */
export function buildService(
  object: unknown,
  singleton: boolean,
  option: Needs | undefined,
  dependencies: Fields,
  gate: NeedGate,
  extra?: Fields,
): unknown {
  const { service } = gate;
  const isShared = singleton || !isObject(object);
  const built = isShared
    ? object
    : isFunction(object)
      ? Reflect.construct(object, [])
      : copyTarget(service, object);
  const writes = planWrites(
    Object(built),
    { ...needsOf(service, built), ...option },
    { ...dependencies, ...extra },
    gate,
    extra,
  );
  if (!writes.length) return built;
  return applyWrites(service, isShared ? copyTarget(service, Object(built)) : built, writes);
}
