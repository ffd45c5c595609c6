// `wrap`: puts a function around a service.
import type { Callable, Recipe } from '../definitions/records/recipe.ts';
import { failure, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { MAX_NESTING } from '../values/limits.ts';
import type { Key } from '../values/plain.ts';
import { absence } from './absence.ts';
import { around, type Entry } from './entry.ts';
import { findEntry, isVisible } from './lookup.ts';
import { type Table, toTable } from './table.ts';

export function intercept(table: Table, key: Key, wrapper: Callable): Table {
  const found = findEntry(table, '', key);
  if (!found || found.path.length > 0 || !isVisible(found.entry, '')) {
    throw new TenonError(absence(table, '', key, `Cannot wrap ${quote(key)}, which`));
  }
  let layers = 0;
  for (let layer: Entry | undefined = found.entry; layer; layer = layer.parts[0]) layers++;
  if (layers > MAX_NESTING) {
    throw failure('LIMIT', [key], `${quote(key)} has more than ${MAX_NESTING} wraps.`);
  }

  const recipe: Recipe = {
    tag: 'wrap',
    target: wrapper,
    call: 'await',
    args: [
      { kind: 'part', index: 0 },
      { kind: 'services', of: wrapper, position: 1 },
    ],
    lifetime: 'first',
    // The wrapper's result usually forwards to the service. The service is disposed as before, so the result is not.
    dispose: false,
  };
  const wrapped = around(found.entry, recipe, { wrapper });
  return toTable(new Map(table.entries).set(wrapped.key, wrapped), table.options);
}
