// The key that a module's name has outside the module.
import type { Key } from '../values/plain.ts';

// A symbol cannot have a prefix, so each prefix gets a new symbol in its place. The new symbol is cached: otherwise
// `merge` could not see that two containers hold the same module.
const standIns = new Map<symbol, Map<string, symbol>>();

export function qualify(prefix: string, name: Key): Key {
  if (!prefix) return name;
  if (typeof name === 'string') return prefix + name;
  const byPrefix = standIns.get(name) ?? new Map<string, symbol>();
  standIns.set(name, byPrefix);
  if (!byPrefix.has(prefix)) byPrefix.set(prefix, Symbol(prefix + name.description));
  return byPrefix.get(prefix) as symbol;
}
