// The container that a union of nodes stands for.
import type { Key } from '../../values/plain.ts';
import type { KeysNode, OpenKeys, TypeNode, Visible } from '../model/nodes.ts';
import type { Every, FromPairs, Holder, Pair, SymbolsOf } from '../model/parts.ts';
import type { Container, Declaration } from '../public/container.ts';
import type { Flat, KnownKeys } from '../public/tools.ts';

/**
 * The container that has these nodes, of which `Written` defined the new ones.
 * Inferring a copy keeps an expected type from being matched against the nodes.
 */
export type Wired<Nodes, Written = unknown, Given = never> = [Nodes, Written] extends [infer Now, infer Keyed]
  ? ContainerOf<Now | NewKeys<Keyed, OfferedPairs<Now>, KeysIn<Now>>, Given>
  : never;

type ContainerOf<Nodes, Given> = [Nodes] extends [unknown]
  ? Container<Opened<ServicesOf<OfferedPairs<Nodes>, KeysIn<Nodes>>, OpenKeys<Nodes>>, Bare<Nodes>[0], Given>
  : never;

/** The same, after a change to a container. A declared one stays declared. */
export type Rewired<Provided, Old, Nodes, Written, Given = never> = [Provided, Old, Nodes, Written] extends [
  infer Earlier,
  Declaration,
  infer Now,
  infer Keyed,
]
  ? Container<
      Opened<Earlier & Additions<Exclude<OfferedPairs<Now>, Pair<KnownKeys<Earlier>>>, Keyed>, OpenKeys<Now>>,
      DeclarationOf<UnnamedInputs<Now>>,
      Given
    >
  : Wired<Nodes, Written, Given>;

type Additions<Offers extends Pair, Written> = [Offers] extends [never]
  ? unknown
  : ServicesOf<Offers, KeysIn<NewKeys<Written, Offers, unknown>>>;

type DeclarationOf<Names> = [Names] extends [unknown] ? { inputs: Names } : never;

type UnnamedInputs<Each> = Each extends { key: Key; role: { scope: undefined } } ? Each['key'] : never;

type OfferedPairs<Each> = Each extends TypeNode
  ? Each['seen'] extends Visible['seen']
    ? Pair<Each['key'], Each['service']>
    : never
  : never;

type NewKeys<Written, Offers extends Pair, Known> = KeysNode<
  Written,
  Exclude<Extract<Offers['key'], KnownKeys<Written>>, keyof Known>
>;

type KeysIn<Nodes> = Every<Nodes extends { key: '~keys'; service: infer Keys } ? Holder<Keys> : never>;

// One object type, as a user would write it. `Keys` changes no type, and only leads the editor to each key.
type ServicesOf<Offers extends Pair, Keys> = Flat<Keys & FromPairs<Offers, never>> & SymbolsOf<Offers>;

type Opened<Provided, Open extends Key> = [Open] extends [never]
  ? Provided
  : Provided & Record<Open, unknown>;

// Wrapping each member and unwrapping it again drops the name of whatever alias made the union.
type Bare<Union> = Union extends unknown ? [Union] : never;
