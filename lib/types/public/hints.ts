// Hints: the loose types that guide the compiler while it infers a record of definitions.
import type { OPTIONS, OptionName } from '../../options/table.ts';
import type { Key } from '../../values/plain.ts';
import type { Text, Tuple, WrittenArgument } from './options.ts';
import type { IsAny } from './tools.ts';
import type { Lifetime } from './vocabulary.ts';

/** Any record of definitions. The fields only keep the literal types of hand-written ones. */
export type Writable<More = unknown> = Readonly<Record<Key, Hints & More>> | object;

interface Hints extends OptionHints {
  readonly factory?: Text;
  readonly ref?: WrittenArgument;
  readonly items?: Tuple<WrittenArgument | Hints> | Readonly<Record<Key, WrittenArgument | Hints>>;
  readonly name?: Text;
}

type OptionHints = { readonly [Name in OptionName]?: HintFor[(typeof OPTIONS)[Name]['takes']] };

/** Looser than the types of the options: a hint must refuse no record that the checks could explain better. */
interface HintFor {
  flag: boolean;
  name: Text;
  names: readonly Text[];
  lifetime: Lifetime;
  arguments: Tuple<WrittenArgument>;
  dependencies: Readonly<Record<Key, WrittenArgument>>;
  needs: unknown;
  schema: unknown;
  calls: Tuple<{ readonly method: Text | symbol; readonly args?: Tuple<WrittenArgument> }>;
  step: WrittenArgument;
  disposer: WrittenArgument;
}

/** Like `Writable`, but a factory's parameter gets the services of `Provided` with no annotation. */
export type WritableFor<Provided> = Writable<{
  // Both fit `(retries = 3) => …`, so the compiler uses neither, and the parameter keeps its default's type.
  readonly '~make'?: ((services: Offering<Provided>) => unknown) | (() => unknown);
}>;

/** The type of a function's services if nothing gives its parameter a type. */
export type UnknownServices = Readonly<Record<string, unknown>>;

// A default value removes `void`, so `({ retries = 3 }) => …` keeps its type. Any other use does not compile.
type Offering<Provided> = {
  [K in keyof Provided]: IsUnknown<Provided[K]> extends true ? NotAService : Provided[K];
} & { readonly [name: string]: NotAService };

type IsUnknown<T> = IsAny<T> extends true ? false : unknown extends T ? true : false;

// biome-ignore lint/suspicious/noConfusingVoidType: see above
export type NotAService = void & { 'is no service that the compiler knows': never };
