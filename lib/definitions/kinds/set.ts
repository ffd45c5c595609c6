// The kind `set`: several services from one record.
import { typeOf } from '../../errors/words.ts';
import { checkFields } from '../../options/check.ts';
import { ANYTHING, ITEMS, OBJECT } from '../../options/rules.ts';
import { rulesFor } from '../../options/table.ts';
import { entriesOf, type Fields, isPlain, type Key } from '../../values/plain.ts';
import { ref } from '../records/references.ts';
import { type CheckedRecord, malformed } from './kind.ts';

const RULES = { factory: ANYTHING, items: ITEMS, object: OBJECT, ...rulesFor('set') };

/** A set is shorthand: it stands for one service per item, and a registry and a list of them. */
export function expandSet(key: Key, record: CheckedRecord): [Key, unknown][] {
  checkFields([key], record, RULES, ['items']);
  if (typeof key !== 'string') throw malformed(key, 'is a set, so its key must be a string.');
  const { factory: _, items, registry, list, ...defaults } = record;
  const named: [unknown, unknown][] = Array.isArray(items)
    ? Array.from(items, (item) => [item?.name, item])
    : entriesOf(items as Fields);

  const references: [string, unknown][] = [];
  const services = named.map(([name, item]): [Key, unknown] => {
    if (!isPlain(item)) {
      throw malformed(key, `has an item that is ${typeOf(item)}, not an object of options.`);
    }
    if (typeof name !== 'string') throw malformed(key, 'has an item with no name.');
    const { name: _, ...options } = item as CheckedRecord;
    const service = { ...defaults, ...options, factory: options.factory ?? 'service' };
    if (isPlain(options.dependencies)) {
      service.dependencies = { ...defaults.dependencies, ...options.dependencies };
    }
    references.push([name, ref(`${key}.${name}`)]);
    return [`${key}.${name}`, service];
  });

  const shared = { private: defaults.private, eager: defaults.eager };
  if (registry) {
    services.push([registry, { ...shared, factory: 'registry', items: Object.fromEntries(references) }]);
  }
  if (list) {
    services.push([list, { ...shared, factory: 'list', items: references.map(([, item]) => item) }]);
  }
  return services;
}
