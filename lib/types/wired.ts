// The container that a union of nodes stands for.
import type { Key } from '../values/plain.ts';
import type { Container, Declaration } from './container.ts';
import type { At, Node, OpenKeys, Visible } from './nodes.ts';
import type { FromPairs, Pair } from './parts.ts';
import type { IsAny, KnownKeys, Same } from './tools.ts';

/**
 * The container that has these nodes. The editor finds a service's key through a mapped type over the record that
 * has it, so new services are mapped over `Written`, and the others stay as they are in `Before`.
 * Inferring a copy keeps an expected type from being matched against the nodes.
 */
export type Wired<Nodes, Written, Before = unknown, Given = never> = [Nodes, Written, Before] extends [
  infer Now,
  infer Keyed,
  infer Earlier,
]
  ? Container<ServicesAfter<Now, Keyed, Earlier>, Bare<Now>[0], Given>
  : never;

/** The same, after a change to a container. A declared one stays declared. */
export type Rewired<Provided, Old, Nodes, Written, Given = never> = [Provided, Old, Nodes, Written] extends [
  infer Earlier,
  Declaration,
  infer Now,
  infer Keyed,
]
  ? Container<ServicesAfter<Now, Keyed, Earlier>, DeclarationOf<UnnamedInputs<Now>>, Given>
  : Wired<Nodes, Written, Provided, Given>;

type DeclarationOf<Names> = [Names] extends [unknown] ? { inputs: Names } : never;

type UnnamedInputs<Each> = Each extends { key: Key; role: { scope: undefined } } ? Each['key'] : never;

type ServicesAfter<Nodes, Written, Before, Offers extends Pair = Offered<Nodes>> = Opened<
  Joined<
    Offers,
    Written,
    Unchanged<Before, Changed<Before, FromPairs<Offers>, Extract<Offers['key'], KnownKeys<Before>>>>
  >,
  OpenKeys<Nodes>
>;

type Offered<Each> = Each extends Node
  ? Each['seen'] extends Visible['seen']
    ? Pair<Each['key'], Each['service']>
    : never
  : never;

type Changed<Before, After, K> = K extends unknown
  ? IsEqual<At<Before, K>, At<After, K>> extends true
    ? never
    : K
  : never;

type IsEqual<One, Other> =
  Same<One> extends Same<Other> ? (IsAny<One> extends IsAny<Other> ? true : false) : false;

type Unchanged<Before, Stale> = [keyof Before] extends [never]
  ? unknown
  : [Stale] extends [never]
    ? Before
    : { [K in keyof Before as Exclude<K, Stale>]: Before[K] };

// A flat intersection, so that a long run of `register` calls never nests.
type Joined<
  Offers extends Pair,
  Written,
  Kept,
  New = Exclude<Offers['key'], KnownKeys<Kept>>,
  Keyed = Extract<New, KnownKeys<Written> & string>,
> = [Offers | keyof Kept] extends [never]
  ? Record<never, never>
  : Kept & Linked<Written, Keyed, Only<Offers, Keyed>> & Only<Offers, Exclude<New, Keyed>>;

type Linked<Written, Keys, Table> = [Keys] extends [never]
  ? unknown
  : { -readonly [K in keyof Required<Written> as K extends Keys ? K : never]: At<Table, K> };

type Only<Offers extends Pair, Keys> = [Keys] extends [never]
  ? unknown
  : FromPairs<[Offers['key']] extends [Keys] ? Offers : Extract<Offers, Pair<Keys>>>;

type Opened<Provided, Open extends Key> = [Open] extends [never]
  ? Provided
  : Provided & Record<Open, unknown>;

// Wrapping each member and unwrapping it again drops the name of whatever alias made the union.
type Bare<Union> = Union extends unknown ? [Union] : never;
