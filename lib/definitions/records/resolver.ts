// Notices the options that Awilix reads from `target[RESOLVER]`, and that tenon does not apply.
import { quote } from '../../errors/words.ts';
import type { Fields, Key } from '../../values/plain.ts';

/** Awilix's symbol is not registered, so it can only be known by its description. */
function resolverOf(target: object): Fields | undefined {
  for (let holder = target; typeof holder === 'function'; holder = Object.getPrototypeOf(holder)) {
    if (holder === Function.prototype) break;
    const symbols = Object.getOwnPropertySymbols(holder);
    const found =
      symbols.length > 0 && symbols.find(({ description }) => description === 'Awilix Resolver Config');
    if (found) return Object((target as Fields)[found]);
  }
  return undefined;
}

export function warnOfResolver(key: Key, target: object, lifetime: string): string | undefined {
  const options = resolverOf(target);
  if (!options) return undefined;
  const holds = (name: string): boolean =>
    name === 'injectionMode' ||
    (name === 'name' && options.name === key) ||
    (name === 'lifetime' && options.lifetime === lifetime.toUpperCase());
  const ignored = Object.keys(options).filter((name) => !holds(name));
  return ignored.length > 0
    ? `${quote(key)} has Awilix's [RESOLVER] options, which tenon ignores: ${ignored.map(quote).join(', ')}.\n  Move them to its definition, and delete [RESOLVER].`
    : undefined;
}
