// Sources of the per-service factories a user could write instead of registering classes.
// Each has a call site of its own, which some containers run faster than their generic `new`.
import { className } from './source.js';

/** `(a, b) => new C(a, b)` */
export const fromParameters = (service) =>
  `(${service.needs}) => new ${className(service)}(${service.needs})`;

/** `(c) => new C(c.get('a'))`, where `lookup` writes the read of one key. */
export const fromLookups =
  (lookup) =>
  (service, { key }) =>
    `(c) => new ${className(service)}(${service.needs.map((name) => lookup(key(name)))})`;
