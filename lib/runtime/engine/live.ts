// The live object, which resolves a name when it is read.
import { isNeverRead, isProbe } from '../../plan/link/probes.ts';
import type { Fields, Key } from '../../values/plain.ts';

/** `known` holds the explicit dependencies, which are its only own properties. */
export function liveObject(
  known: Fields,
  isDefined: (name: Key) => boolean,
  read: (name: Key) => unknown,
): Fields {
  const isService = (name: Key): boolean => !isNeverRead(name) && isDefined(name);
  return new Proxy(known, {
    has: (_, name) => name in known || isService(name),
    get(_, name) {
      if (name === Symbol.toPrimitive) return () => '[object Object]';
      if (Object.hasOwn(known, name) || isNeverRead(name)) return known[name];
      return (name in known || isProbe(name)) && !isDefined(name) ? known[name] : read(name);
    },
  });
}
