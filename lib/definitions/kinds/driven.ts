// The shared part of transactions, handlers and tasks. A driver calls their function, with the services first.

import { FUNCTION } from '../../options/rules.ts';
import { isClass } from '../../values/classes.ts';
import type { Callable, Recipe } from '../records/recipe.ts';
import { define } from '../records/record.ts';
import { built } from './built.ts';
import { type CheckedRecord, type Kind, kind, type Lowering, malformed, OWN_KIND } from './kind.ts';

type DrivenName = 'transaction' | 'handler' | 'task';

/** `finish` gives the fields in which the recipe differs from that of a plain function. */
export function drivenKind(name: DrivenName, finish: (record: CheckedRecord) => Partial<Recipe>): Kind {
  return kind(name, { function: FUNCTION }, (record, lowering: Lowering) => {
    const target = record.function as Callable;
    if (isClass(target)) throw malformed(lowering.key, 'is a class, not a function.');
    return {
      ...built(name, target, 'await', { ...record, scope: undefined }, lowering),
      args: [{ kind: 'services', of: target, position: 0 }],
      ...finish(record),
    };
  });
}

export const defineDriven = <Definition>(
  factory: DrivenName,
  ownKind: Kind,
  target: unknown,
  options: unknown,
): Definition => define({ factory, function: target, [OWN_KIND]: ownKind }, options);
