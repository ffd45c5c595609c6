import { failure } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { toContract } from '../needs/contract.ts';
import { keepIdentity, listIssues, toChecker } from '../needs/schema.ts';
import { entriesOf, type Key } from '../values/plain.ts';
import { classKind, functionKind } from './kinds/built.ts';
import { choiceKind, listKind, registryKind } from './kinds/collections.ts';
import { expandCustom } from './kinds/custom.ts';
import { dataKind } from './kinds/data.ts';
import { aliasKind, externalKind, inputKind, valueKind } from './kinds/given.ts';
import { factoryKind, serviceKind } from './kinds/injected.ts';
import { type CustomKind, type Kind, malformed, type Shorthand, type Vocabulary } from './kinds/kind.ts';
import { expandSet } from './kinds/set.ts';

export const BASIC_KINDS: ReadonlyMap<unknown, Kind> = new Map([
  ['value', valueKind],
  ['class', classKind],
  ['function', functionKind],
  ['alias', aliasKind],
  ['input', inputKind],
]);

const KINDS = new Map<unknown, Kind | Shorthand>([
  ...BASIC_KINDS,
  ['external', externalKind],
  ['data', dataKind],
  ['service', serviceKind],
  ['list', listKind],
  ['registry', registryKind],
  ['factory', factoryKind],
  ['choice', choiceKind],
  ['set', expandSet],
]);

export const isBuiltIn = (tag: unknown): boolean => KINDS.has(tag);

export const FULL_VOCABULARY: Vocabulary = {
  kindOf(key, tag, { factories = {} }) {
    const kind = KINDS.get(tag);
    if (kind) return kind;
    if (typeof tag === 'string' && Object.hasOwn(factories, tag)) {
      return (_, record) => expandCustom(key, record, factories[tag] as CustomKind);
    }
    const known = [...KINDS.keys(), ...Object.keys(factories)] as string[];
    const named = typeof tag === 'string' ? quote(tag) : typeOf(tag);
    throw malformed(key, `has an unknown factory: ${named}.`, suggest(tag as Key, known));
  },

  checkNeeds(key, needs, { proxies }) {
    for (const [name, need] of entriesOf(needs)) toContract(key, name, need, proxies);
  },

  toFilter(key, schema) {
    const check = toChecker(key, schema);
    return (given) => {
      const result = check(given);
      if (result.issues.length === 0) return keepIdentity(given, result);
      // An absent input gets its schema's default, if that has one, and is no fault otherwise.
      if (given === undefined) return given;
      throw failure(
        'INPUT',
        [key],
        `The input ${quote(key)} does not fit its schema:${listIssues(result.issues)}`,
      );
    };
  },
};
