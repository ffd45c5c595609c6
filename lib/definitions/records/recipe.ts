// What every kind of definition is lowered to.
import type { Needs, Proxies } from '../../needs/types.ts';
import type { KindName } from '../../options/table.ts';
import type { Fields, Key } from '../../values/plain.ts';
import type { Lifetime } from './types.ts';

/** Any function or class, as tenon sees it: it supplies the arguments, so their types do not matter here. */
export type Callable = (...args: never[]) => unknown;

/** The scope name of an unnamed scope, and of whatever lives in one. */
export const UNNAMED = '';

/** Where an argument comes from, before any name is looked up. */
export type Source =
  | { readonly kind: 'constant'; readonly value: unknown; readonly literal?: true }
  | { readonly kind: 'lookup'; readonly key: Key }
  | { readonly kind: 'optional'; readonly key: Key; readonly lazy: boolean; readonly fallback: unknown }
  | { readonly kind: 'lazy'; readonly source: Source }
  | { readonly kind: 'tagged'; readonly tag: string }
  | { readonly kind: 'part'; readonly index: number }
  | { readonly kind: 'array'; readonly items: readonly Source[] }
  | { readonly kind: 'object'; readonly keys: readonly Key[]; readonly items: readonly Source[] };

/** What tenon's own recipes may have as a whole argument, besides. */
export type ArgumentSource =
  | Source
  /** What fills the external called `name`, checked against its need. */
  | { readonly kind: 'filler'; readonly name: Key }
  /** The `dependencies` and `needs`, unchecked, as one object. With `partial`, a need that nothing fills is left out. */
  | { readonly kind: 'properties'; readonly partial: boolean }
  /** The gate that checks this service's needs, for a target that checks them itself. */
  | { readonly kind: 'gate' }
  /** What a handler builds in the scope of each call. */
  | { readonly kind: 'work'; readonly recipe: Recipe }
  /** The services that one parameter of a callback destructures. */
  | { readonly kind: 'services'; readonly of: Callable; readonly position: number };

/** Something done to a new instance: an entry of `calls`, or `init`. */
export interface Step<Argument> {
  readonly method: Key | Callable;
  readonly args: readonly Argument[];
}

/**
 * A definition, lowered: every kind is a call of `target`, but for an input and the container. The planner and the engines
 * see only this, which is why lifetimes, async and disposal hold for every kind alike.
 */
export interface Recipe {
  /** The `factory` tag that it was lowered from, or which of tenon's own nodes it is for. */
  readonly tag: Exclude<KindName, 'set'> | 'wrap' | 'request' | 'work';
  readonly target: Callable;
  /** `choose` calls the target for the index of the part to build. */
  readonly call: 'new' | 'call' | 'await' | 'choose';
  /** Is called in place of the target, for a kind that calls the target in its own way and time. */
  readonly drive?: Driver;
  /** Gets its node once all that it reaches is planned, to check what only its own kind can. */
  readonly finishPlanning?: (node: never) => void;
  /** Without them, the target's signature says what it gets. */
  readonly args?: readonly ArgumentSource[];
  readonly dependencies?: ReadonlyMap<Key, Source>;
  /** A function, because a `static need` may name things that exist only once every module has loaded. */
  readonly needs?: (target: Callable) => Needs | undefined;
  readonly proxies?: Proxies;
  readonly steps?: readonly Step<Source>[];
  readonly parts?: readonly Part[];
  /** Without one, it lives as long as its shortest-lived dependency. `first` follows the first alone. */
  readonly lifetime?: Lifetime | 'first';
  readonly scope?: string;
  /** The target is tenon's own and has no effect, so the planner runs it once its arguments are known. */
  readonly pure?: boolean;
  /** The class that `resolve` finds it by. */
  readonly builds?: unknown;
  /** What a scope that succeeds does with the instance, before any disposer runs. */
  readonly commit?: Key | Callable;
  /** `true` asks for the disposal symbols, even where tenon would leave the instance alone. */
  readonly dispose?: Key | Callable | boolean;
  readonly tags?: readonly string[];
  readonly private?: boolean;
  readonly eager?: boolean;
  /** The author says that it reads names at run time on purpose, so it is never `UNSURE`. */
  readonly dynamic?: boolean;
  /** Why a loader doubts that this is what its author meant; a further line gives the fix. */
  readonly warning?: string;
  readonly input?: Input;
  /** The externals whose needs this layer applies to what is inside it. */
  readonly holes?: readonly Hole[];
}

/** Gets the target's arguments, and the runtime's record of the service, which this layer does not know. */
export type Driver = (args: readonly unknown[], builder: never) => Driven | Promise<Driven>;

/** What a driver makes. It is committed and disposed in place of its `service`, which is all that dependants get. */
export interface Driven {
  readonly service: unknown;
}

/** An external that has a need. */
export interface Hole {
  readonly recipe: Recipe;
  readonly record: Fields;
}

/** A definition written inside another, such as an item of a list. */
export type Part = readonly [name: Key, recipe: Recipe];

export const labelOf = (owner: Key, name: Key): string => `${String(owner)}[${String(name)}]`;

export interface Input {
  /** What `createScope` calls it. Unlike a key, composition does not prefix it. */
  readonly name: Key;
  readonly optional: boolean;
  readonly schema: unknown;
  readonly filter: Filter | undefined;
}

/** Gives what a scope is to hold for a value that it was given, or throws. */
export type Filter = (given: unknown) => unknown;

export const identity = (value: unknown): unknown => value;

export const constant = (value: unknown): Source => ({ kind: 'constant', value });

/** The recipe of something that only hands on what `source` gives. */
export const passing = (tag: Recipe['tag'], source: ArgumentSource): Recipe => ({
  tag,
  target: identity,
  call: 'call',
  args: [source],
  pure: true,
  dispose: false,
  eager: false,
});
