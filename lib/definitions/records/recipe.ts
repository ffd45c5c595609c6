// The recipe: the one form that every kind of definition is lowered to.
import type { Needs, Proxies } from '../../needs/types.ts';
import type { KindName } from '../../options/table.ts';
import type { Fields, Key } from '../../values/plain.ts';
import type { Lifetime } from './types.ts';

/** Any function or class, as tenon sees it: it supplies the arguments, so their types do not matter here. */
export type Callable = (...args: never[]) => unknown;

/** The name of an unnamed scope, and the `scope` of the services that live in one. */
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

/** A `Source`, or one of the sources that only tenon's own recipes use. These are never nested in another. */
export type ArgumentSource =
  | Source
  /** The service that fills the external called `name`, checked against its need. */
  | { readonly kind: 'filler'; readonly name: Key }
  /** The `dependencies` and `needs`, unchecked, as one object. With `partial`, a need that nothing fills is left out. */
  | { readonly kind: 'properties'; readonly partial: boolean }
  /** The gate that checks this service's needs, for a target that checks them itself. */
  | { readonly kind: 'gate' }
  /** The services that a handler builds in the scope of each call. */
  | { readonly kind: 'work'; readonly recipe: Recipe }
  /** The services that one parameter of a callback destructures. */
  | { readonly kind: 'services'; readonly of: Callable; readonly position: number };

/** A call on a new instance: an entry of `calls`, or `init`. */
export interface Step<Argument> {
  readonly method: Key | Callable;
  readonly args: readonly Argument[];
}

/**
 * A definition as one call of `target`: a class is `new target(…)`, and a list is `Object.freeze([…])`. Only an input
 * and the container are not called. The planner and the engines see only recipes, so lifetimes, async and disposal work
 * alike for every kind.
 */
export interface Recipe {
  /** The `factory` tag of the definition. `wrap`, `request` and `work` are for nodes that tenon makes itself. */
  readonly tag: Exclude<KindName, 'set'> | 'wrap' | 'request' | 'work';
  readonly target: Callable;
  /** `choose` calls the target for the index of the part to build. */
  readonly call: 'new' | 'call' | 'await' | 'choose';
  /** Runs in place of the target, for a kind that decides itself when and how to call the target. */
  readonly drive?: Driver;
  /** A check that only this kind needs. It gets the node, after everything that the node reaches is planned. */
  readonly finishPlanning?: (node: never) => void;
  /** If `args` is absent, the arguments are found from the target's signature. */
  readonly args?: readonly ArgumentSource[];
  readonly dependencies?: ReadonlyMap<Key, Source>;
  /** A function, because a `static need` may name things that exist only once every module has loaded. */
  readonly needs?: (target: Callable) => Needs | undefined;
  readonly proxies?: Proxies;
  readonly steps?: readonly Step<Source>[];
  readonly parts?: readonly Part[];
  /** If absent, the service lives as long as its shortest-lived dependency. With `first`, as its first dependency. */
  readonly lifetime?: Lifetime | 'first';
  readonly scope?: string;
  /** The target is tenon's own and has no effect, so the planner runs it once its arguments are known. */
  readonly pure?: boolean;
  /** The class by which `resolve(app, Class)` finds the service. */
  readonly builds?: unknown;
  /** The step that runs on the instance when its scope succeeds, before any disposer. */
  readonly commit?: Key | Callable;
  /** `true` asks for the disposal symbols, even where tenon would leave the instance alone. */
  readonly dispose?: Key | Callable | boolean;
  readonly tags?: readonly string[];
  readonly private?: boolean;
  readonly eager?: boolean;
  /** The service reads names at run time on purpose, so it gets no warning. */
  readonly dynamic?: boolean;
  /** A warning that is known before planning, such as a loader's guess. Its second line gives the fix. */
  readonly warning?: string;
  readonly input?: Input;
  /** Only for a layer around a filled external: the externals whose needs apply to the service inside. */
  readonly holes?: readonly Hole[];
}

/** Gets the target's arguments and the service's `Builder`. That type belongs to the runtime, so here it is `never`. */
export type Driver = (args: readonly unknown[], builder: never) => Driven | Promise<Driven>;

/** The result of a driver. Dependants get only its `service`, but tenon commits and disposes this object. */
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
  /** The input's name in `createScope`. Unlike a key, it gets no prefix from `compose`. */
  readonly name: Key;
  readonly optional: boolean;
  readonly schema: unknown;
  readonly filter: Filter | undefined;
}

/** Checks the value given for an input. Returns the value for the scope to hold, or throws. */
export type Filter = (given: unknown) => unknown;

export const identity = (value: unknown): unknown => value;

export const constant = (value: unknown): Source => ({ kind: 'constant', value });

/** The recipe of a service that only hands on the value of `source`, as an alias does. */
export const passing = (tag: Recipe['tag'], source: ArgumentSource): Recipe => ({
  tag,
  target: identity,
  call: 'call',
  args: [source],
  pure: true,
  dispose: false,
  eager: false,
});
