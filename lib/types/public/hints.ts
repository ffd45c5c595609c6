// What the compiler assumes of a record of definitions while it reads one.
import type { Key } from '../../values/plain.ts';
import type { Argument, Text, Tuple } from './options.ts';
import type { IsAny } from './tools.ts';
import type { Lifetime } from './vocabulary.ts';

/** Any record of definitions. The fields only keep the literal types of hand-written ones. */
export type Writable<More = unknown> = Readonly<Record<Key, Hints & More>> | object;

interface Hints {
  readonly factory?: Text;
  readonly lifetime?: Lifetime;
  readonly ref?: Argument;
  readonly args?: Tuple<Argument>;
  readonly dependencies?: Readonly<Record<Key, Argument>>;
  readonly calls?: Tuple<{ readonly method: Text | symbol; readonly args?: Tuple<Argument> }>;
  readonly items?: Tuple<Argument | Hints> | Readonly<Record<Key, Argument | Hints>>;
  readonly init?: Argument;
  readonly commit?: Argument;
  readonly dispose?: Argument;
  readonly tags?: readonly Text[];
  readonly name?: Text;
  readonly scope?: Text;
  readonly list?: Text;
  readonly registry?: Text;
  readonly private?: boolean;
  readonly optional?: boolean;
  readonly singleton?: boolean;
}

/** The same, where a factory's parameter needs no annotation to be given the services of `Provided`. */
export type WritableFor<Provided> = Writable<{
  // Both fit `(retries = 3) => …`, so the compiler uses neither, and the parameter keeps its default's type.
  readonly '~make'?: ((services: Offering<Provided>) => unknown) | (() => unknown);
}>;

/** What a function is taken to destructure if nothing gives its parameter a type. */
export type UnknownServices = Readonly<Record<string, unknown>>;

// A default value removes `void`, so `({ retries = 3 }) => …` keeps its type. Any other use does not compile.
type Offering<Provided> = {
  [K in keyof Provided]: IsUnknown<Provided[K]> extends true ? NotAService : Provided[K];
} & { readonly [name: string]: NotAService };

type IsUnknown<T> = IsAny<T> extends true ? false : unknown extends T ? true : false;

// biome-ignore lint/suspicious/noConfusingVoidType: see above
export type NotAService = void & { 'is no service that the compiler knows': never };
