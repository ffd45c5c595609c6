// The kinds `service` and `factory`, which inject into properties.
import type { NeedGate } from '../../needs/gate.ts';
import { buildService, readNeeds } from '../../needs/inject/service.ts';
import { checkArguments } from '../../options/check.ts';
import { OBJECT, RECORD } from '../../options/rules.ts';
import { OPTIONS } from '../../options/table.ts';
import { type Fields, isObject } from '../../values/plain.ts';
import { constant, type Recipe, type Source } from '../records/recipe.ts';
import { built, demandConstructor } from './built.ts';
import { type CheckedRecord, kind } from './kind.ts';

export const serviceKind = kind('service', { object: OBJECT }, (record, lowering) => {
  const { object, singleton, need, lifetime = OPTIONS.lifetime.default } = record;
  if (!singleton) demandConstructor(object, lowering);
  const target = (dependencies: Fields, gate: NeedGate): unknown =>
    buildService(object, singleton === true, need, dependencies, gate);
  return {
    ...built('service', target, 'call', record, lowering),
    // With `singleton: true`, every scope may get the caller's own object. Listing the object as an argument marks it
    // as borrowed, so no scope disposes it.
    ...injected(record, false, singleton && lifetime !== 'singleton' ? [constant(object)] : []),
    builds: singleton ? undefined : object,
  };
});

export const factoryKind = kind('factory', { object: OBJECT }, (record, lowering) => {
  const { object, need } = record;
  demandConstructor(object, lowering);
  const target = (dependencies: Fields, gate: NeedGate): unknown =>
    Object.freeze({
      create(extra?: Fields) {
        if (extra !== undefined && !isObject(extra)) checkArguments('create', { extra }, { extra: RECORD });
        return buildService(object, false, need, dependencies, gate, extra);
      },
      getObjectPrototype: () => (typeof object === 'function' ? object.prototype : object),
    });
  return {
    ...built('factory', target, 'call', record, lowering),
    ...injected(record, true),
    lifetime: undefined,
  };
});

const injected = (
  { object, need }: CheckedRecord,
  partial: boolean,
  more: Source[] = [],
): Partial<Recipe> => ({
  args: [{ kind: 'properties', partial }, { kind: 'gate' }, ...more],
  needs: () => readNeeds(object, need),
});
