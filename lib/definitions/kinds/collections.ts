// The kinds `list`, `registry` and `choice`.
import { failure } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { ITEMS, REFERENCE } from '../../options/rules.ts';
import { isClass } from '../../values/classes.ts';
import { entriesOf, type Fields, type Key } from '../../values/plain.ts';
import { passing, type Source } from '../records/recipe.ts';
import { isDefinition } from '../records/record.ts';
import { toSource } from '../records/source.ts';
import { assembled } from './given.ts';
import { type CheckedRecord, kind, type Lowering } from './kind.ts';

export const listKind = kind('list', { items: ITEMS }, (record, lowering) =>
  assembled('list', record, Object.freeze, [{ kind: 'array', items: lowerItems(record, lowering) }]),
);

export const registryKind = kind('registry', { items: ITEMS }, (record, lowering) => {
  const { key } = lowering;
  const keys = itemsOf(record).map(([name]) => name);
  const type = record.type ?? typeFrom(key);

  function target(items: Fields): unknown {
    const has = (name: Key): boolean => Object.hasOwn(items, name);
    function get(name: Key): unknown {
      if (has(name)) return items[name];
      throw failure('MISSING', [key], `${quote(key)} has no ${type} ${quote(name)}.`, listKeys(keys));
    }
    Object.freeze(items);
    return Object.freeze({ get, getAll: () => items, has, keys: () => [...keys] });
  }

  return assembled('registry', record, target, [
    { kind: 'object', keys, items: lowerItems(record, lowering) },
  ]);
});

export const choiceKind = kind('choice', { ref: REFERENCE, items: ITEMS }, (record, lowering) => {
  const { key } = lowering;
  const items = itemsOf(record);
  const keys = items.map(([name]) => name);
  for (const [name, item] of items) {
    const definition = definitionOf(item);
    if (definition) lowering.part(name, definition);
    else lowering.parts.push([name, passing('alias', toSource(key, item))]);
  }

  function choose(selector: unknown): number {
    const isSpeltOut = typeof selector === 'number' || typeof selector === 'boolean';
    const index = keys.indexOf(isSpeltOut ? String(selector) : (selector as Key));
    if (index >= 0) return index;
    const what = `${quote(key)} chooses by ${typeOf(selector)} that is the key of none of its items.`;
    throw failure('MISSING', [], what, listKeys(keys));
  }

  return { ...assembled('choice', record, choose, [toSource(key, record.ref)]), call: 'choose', pure: false };
});

const itemsOf = ({ items }: CheckedRecord): [Key, unknown][] =>
  Array.isArray(items) ? Array.from(items, (item, i) => [String(i), item]) : entriesOf(items as Fields);

const lowerItems = (record: CheckedRecord, lowering: Lowering): Source[] =>
  itemsOf(record).map(([name, item]) => {
    const definition = definitionOf(item);
    return definition ? lowering.part(name, definition) : toSource(lowering.key, item);
  });

function definitionOf(item: unknown): Fields | undefined {
  if (isClass(item)) return 'need' in item.prototype ? { object: item } : { factory: 'class', class: item };
  return isDefinition(item) ? item : undefined;
}

const listKeys = (keys: readonly Key[]): string => `Its keys are: ${keys.map(quote).join(', ') || 'none'}.`;

/** `paymentGatewayRegistry` holds items of the type `payment gateway`. */
const typeFrom = (key: Key): string =>
  (typeof key === 'string' &&
    key
      .slice(key.lastIndexOf('.') + 1)
      .replace(/[_-]?registry$/i, '')
      .replace(/([a-z\d])([A-Z])|[_-]/g, '$1 $2')
      .toLowerCase()) ||
  'item';
