// Gives one definition the type of a port.

import { checkArguments } from '../options/check.ts';
import { RECORD } from '../options/rules.ts';
import type { Flat, Uninferred } from '../types/public/tools.ts';
import type { Dependent, Described } from '../types/public/vocabulary.ts';
import type { Definition } from './records/types.ts';

// An alias, a collection or a handler has no type until it is in a container. `~port` tells the container to compare
// that type with the port.
type DerivedDefinition = Described & Dependent;

type Ported<Port, Given> = Given extends unknown
  ? Definition<
      Port,
      Flat<
        Omit<Given, '~service' | '~check'> &
          (Given extends DerivedDefinition ? { readonly '~port': true } : unknown)
      >
    >
  : never;

/**
 * The same definition, as a service of type `Port`. Its dependencies and lifetime are checked as before.
 * @example provides<Mailer>()(asClass(Smtp))
 */
export const provides =
  <Port>() =>
  <Given extends Described<Port> | DerivedDefinition>(definition: Given): Uninferred<Ported<Port, Given>> => {
    checkArguments('provides', { definition }, { definition: RECORD });
    return definition as never;
  };
