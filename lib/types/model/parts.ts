// Puts the types of services together from finished parts.
import type { Key } from '../../values/plain.ts';
import type { AsKey } from '../public/tools.ts';
import type { Factory, Registry } from '../public/vocabulary.ts';

// If these types were written where the parts are looked up, each would keep the whole graph as a type argument. They
// are conditional types, so that a user's declaration file does not have to import their names.

export type ListOf<Each> = [Each] extends [unknown] ? readonly Each[] : never;

export type ArrayOf<Each> = [Each] extends [never] ? unknown[] : Each[];

export type FactoryOf<Made> = [Made] extends [unknown] ? Factory<Made> : never;

export type LazyOf<Value> = [Value] extends [unknown] ? () => Value : never;

export type HandlerOf<Inputs, Result> =
  Record<never, never> extends Inputs
    ? (inputs?: Inputs) => Promise<Result>
    : (inputs: Inputs) => Promise<Result>;

export interface Pair<K = Key, Value = unknown> {
  key: K;
  value: Value;
}

export type PairOf<K, Value> = K extends unknown ? Pair<AsKey<K>, Value> : never;

/** An object type. A mapped type's symbol keys cannot be written to a declaration file, so each gets a `Record`. */
export type FromPairs<Each extends Pair, Symbols = Extract<Each['key'], symbol>> = [Each] extends [unknown]
  ? { [P in Each as Exclude<P['key'], symbol>]: P['value'] } & SymbolsOf<Each, Symbols>
  : never;

export type SymbolsOf<Each extends Pair, Symbols = Extract<Each['key'], symbol>> = Every<
  BySymbol<Each, Symbols>
>;

type BySymbol<Each extends Pair, K> = K extends symbol
  ? Holder<Record<K, Extract<Each, Pair<K>>['value']>>
  : never;

export type Holder<Value> = (value: Value) => void;

/** Turns `Holder<A> | Holder<B>` into `A & B`. The holders keep an `A` that is itself a union from being split. */
export type Every<Holders> = [Holders] extends [Holder<infer Value>] ? Value : never;

export type RegistryOf<Each extends Pair> = [Each] extends [unknown]
  ? Registry<Each['value'], FromPairs<Each>>
  : never;
