// Fills the same options into many definitions.

import { failure } from '../errors/error.ts';
import { checkArguments, checkOptions } from '../options/check.ts';
import { RECORD, type Rules } from '../options/rules.ts';
import { BUILT_KINDS, isOneOf, rulesFor } from '../options/table.ts';
import type { Own } from '../types/model/records.ts';
import type { Writable } from '../types/public/hints.ts';
import type { DefaultOptions, Options, TransactionOptions } from '../types/public/options.ts';
import type { Field, Flat } from '../types/public/tools.ts';
import type { Described, DrivenRecord } from '../types/public/vocabulary.ts';
import { entriesOf, type Fields, isPlain, mapValues } from '../values/plain.ts';
import { OWN_KIND } from './kinds/kind.ts';
import { define, isDefinition } from './records/record.ts';
import type { Definition } from './records/types.ts';

type BuiltRecord =
  | { readonly factory: (typeof BUILT_KINDS)[number] }
  | { readonly factory?: undefined; readonly object: unknown };

// The last branch is never the result. It lets a declared container give its types to the factories in `Written`.
type AllWithDefaults<Written, Defaults> = [Written, Defaults] extends [infer Copy, infer Given]
  ? { [K in keyof Copy]: WithDefaults<Copy[K], Given> }
  : Written | undefined;

type WithDefaults<Each, Defaults> = Each extends BuiltRecord
  ? Each extends Described
    ? Redefined<Each, Defaults>
    : Over<Each, Defaults>
  : Each extends DrivenRecord<'transaction'>
    ? Redefined<Each, Pick<Defaults, keyof Defaults & keyof TransactionOptions>>
    : Each;

// A conditional type, so that a user's declaration file does not have to import this name.
type Redefined<Each, Defaults> = Each extends unknown
  ? Definition<Own<Each>, Over<Omit<Each, '~service' | '~check'>, Defaults>>
  : never;

type Over<Stated, Defaults> = Flat<
  Omit<Stated, keyof Defaults> & {
    readonly [K in keyof Defaults]: Either<Field<Stated, K, undefined>, Defaults[K]>;
  }
>;

type Either<Stated, Default> = Stated extends undefined ? Default : Stated;

/**
 * The same record, with `options` filled into every class, function, service, set and transaction that does not state them.
 * @example withDefaults({ lifetime: 'scoped' }, { orders: asClass(Orders), db: asClass(Db, { lifetime: 'singleton' }) })
 */
export function withDefaults<const Defaults, Written extends Writable>(
  options: Options<Defaults, DefaultOptions>,
  definitions: Written,
): AllWithDefaults<Written, Defaults> {
  checkArguments('withDefaults', { options, definitions }, { options: RECORD, definitions: RECORD });
  checkOptions('withDefaults', options, rulesFor(...BUILT_KINDS));
  if (isDefinition(definitions)) {
    throw failure('DEFINITION', [], 'withDefaults takes a record of definitions, not one definition.');
  }
  // Any other value stays unchanged. If it is no definition, the container refuses it and names its key.
  return mapValues(definitions as Fields, (each) => {
    if (isTransaction(each)) return fillDefaults(each, takenBy(rulesFor('transaction'), options as Fields));
    return isBuilt(each) ? fillDefaults(each, options as Fields) : each;
  }) as never;
}

const isBuilt = (each: unknown): each is Fields =>
  isPlain(each) && (each.factory === undefined ? 'object' in each : isOneOf(each.factory, BUILT_KINDS));

/** A transaction is always scoped, but must share the `scope` of the services that use it. */
const isTransaction = (each: unknown): each is Fields =>
  isPlain(each) && each.factory === 'transaction' && OWN_KIND in each;

const takenBy = (rules: Rules, options: Fields): Fields =>
  Object.fromEntries(Object.entries(options).filter(([name]) => name in rules));

function fillDefaults(record: Fields, defaults: Fields): Fields {
  const filled: Fields = { ...record, factory: record.factory ?? 'service' };
  for (const [name, value] of entriesOf(defaults)) if (filled[name] === undefined) filled[name] = value;
  // Stated `args` rule out default `dependencies`, and a stated lifetime other than scoped rules out a default `scope`.
  if (record.args && !record.dependencies) delete filled.dependencies;
  if (record.lifetime && record.lifetime !== 'scoped' && !record.scope) delete filled.scope;
  return define(filled);
}
