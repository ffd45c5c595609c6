// Sources of the per-service factories a user could write instead of registering classes.
// Each has a call site of its own, which some containers run faster than their generic `new`.
import { className } from './source.js';

function arrow(service, parameters, read, awaited) {
  const values = service.needs.map((name) => `${awaited.has(name) ? 'await ' : ''}${read(name)}`);
  const async = service.async || awaited.has(service.name);
  return `${async ? 'async ' : ''}(${parameters}) => new ${className(service)}(${values.join(', ')})`;
}

/** `(a, b) => new C(a, b)`, for a container that awaits async dependencies itself. */
export const fromSettled = (service) => arrow(service, service.needs.join(', '), String, new Set());

/** `(a, b) => new C(await a, b)`, for one that injects their promises. */
export const fromParameters = (service, { pending }) =>
  arrow(service, service.needs.join(', '), String, pending);

/** `(c) => new C(c.get('a'))`, where `lookup` writes the read of one key. */
export const fromLookups =
  (lookup) =>
  (service, { key, pending }) =>
    arrow(service, 'c', (name) => lookup(key(name)), pending);
