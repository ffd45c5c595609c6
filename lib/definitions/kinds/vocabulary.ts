// Every kind of definition, by its `factory` tag.
import { quote, suggest, typeOf } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';
import { classKind, functionKind } from './built.ts';
import { choiceKind, listKind, registryKind } from './collections.ts';
import { expandCustom } from './custom.ts';
import { dataKind } from './data.ts';
import { aliasKind, containerKind, externalKind, inputKind, valueKind } from './given.ts';
import { factoryKind, serviceKind } from './injected.ts';
import { type CustomKind, type Extensions, type Kind, malformed, type Shorthand } from './kind.ts';
import { expandSet } from './set.ts';

const KINDS = new Map<unknown, Kind | Shorthand>([
  ['value', valueKind],
  ['class', classKind],
  ['function', functionKind],
  ['alias', aliasKind],
  ['input', inputKind],
  ['external', externalKind],
  ['container', containerKind],
  ['data', dataKind],
  ['service', serviceKind],
  ['list', listKind],
  ['registry', registryKind],
  ['factory', factoryKind],
  ['choice', choiceKind],
  ['set', expandSet],
]);

/**
 * Whether `factories` may not use `tag`. `container` is allowed, because older programs define such a kind themselves.
 */
export const isBuiltIn = (tag: unknown): boolean => KINDS.has(tag) && tag !== 'container';

export function kindForTag(key: Key, tag: unknown, { factories }: Extensions): Kind | Shorthand {
  if (factories && typeof tag === 'string' && Object.hasOwn(factories, tag)) {
    return (_, record) => expandCustom(key, record, factories[tag] as CustomKind);
  }
  const kind = KINDS.get(tag);
  if (kind) return kind;
  const known = [...KINDS.keys(), ...Object.keys(factories ?? {})] as string[];
  const named = typeof tag === 'string' ? quote(tag) : typeOf(tag);
  throw malformed(key, `has an unknown factory: ${named}.`, suggest(tag as Key, known));
}
