import type { Key } from '../values/plain.ts';
import type { Container } from './container.ts';
import type { FromPairs, PairOf } from './parts.ts';
import type { Exact, KnownKeys } from './tools.ts';

/**
 * What a container's type remembers of one definition. Its wiring is a union of these. A union is computed at
 * once and refers to no earlier container, so a long run of `register` calls never nests.
 */
export interface Node extends Entry {
  service: unknown;
  /** The names that it keeps for as long as the container lives. */
  holds: Key;
  /** The other names that it needs. It needs a scope if one of them does. */
  passes: Key;
}

export interface Entry {
  key: Key;
  role: Role;
  tags: string;
  /** `private` turns `hidden` when composed. `unnamed` stands for definitions whose keys are not known. */
  seen: 'public' | 'private' | 'hidden' | 'unnamed';
}

/** An `opaque` definition could be anything, an input or an external included. */
export type Role = 'shared' | 'scoped' | 'opaque' | External | Input;

export interface External {
  external: Key;
}

export interface Input {
  input: unknown;
  scope: string | undefined;
  optional: boolean;
}

export type Visible = { seen: 'public' | 'private' };

// Conditional, so that the result is anonymous and a user's declaration file has no name of ours to import.
export type NodeOf<K, Service, Part, Seen, Holds = never, Passes = never, Tags = never> = [K] extends [
  unknown,
]
  ? { key: K; service: Service; role: Part; seen: Seen; holds: Holds; passes: Passes; tags: Tags }
  : never;

export type Unnamed = '~unnamed';

/** The name under which every service with a tag is needed. */
export type TagName<Tag> = Tag extends string ? `~tag:${Tag}` : never;

export type VisibleKeys<Each> = Each extends Visible & Entry ? Each['key'] : never;

/** The patterns of the keys that may be defined without the compiler knowing. */
export type OpenKeys<Each> = Each extends { seen: 'unnamed'; key: `${infer Prefix}${Unnamed}` }
  ? Prefix extends ''
    ? string | symbol
    : `${Prefix}${string}`
  : never;

export type Index<Entries> = { [Each in Extract<Entries, Entry> as Each['key']]: Each };

// Indexing an intersection, where `K extends keyof Table` would list the keys again for each lookup.
export type At<Table, K> = (Table & Record<Key, never>)[K & Key];

/** The nodes of a container. One typed by hand, as `Container<{ db: Db }>`, has only its services to go by. */
export type NodesOf<Provided, Wiring> = unknown extends Wiring
  ? Opaque<Provided, KnownKeys<Provided>> | (IsOpen<Provided> extends true ? Anything : never)
  : Wiring;

export type NodesIn<Of> =
  Of extends Container<infer Provided, infer Wiring> ? NodesOf<Provided, Wiring> : never;

type Opaque<Provided, K> = K extends keyof Provided ? NodeOf<K, Provided[K], 'opaque', 'public'> : never;
type IsOpen<Provided> = unknown extends Provided
  ? true
  : keyof Provided extends Exact<keyof Provided>
    ? false
    : true;
type Anything = NodeOf<Unnamed, unknown, 'opaque', 'unnamed'>;

/** The container that has these nodes. Inferring a copy keeps an expected type from being matched against them. */
export type Wired<Nodes, Given = never> = [Nodes] extends [infer Copy]
  ? Container<Opened<FromPairs<Offered<Copy>>, OpenKeys<Copy>>, Bare<Copy>[0], Given>
  : never;

type Offered<Each> = Each extends Node & Visible ? PairOf<Each['key'], Each['service']> : never;

type Opened<Provided, Open extends Key> = [Open] extends [never]
  ? Provided
  : Provided & Record<Open, unknown>;

// Wrapping each member and unwrapping it again drops the name of whatever alias made the union.
type Bare<Union> = Union extends unknown ? [Union] : never;
