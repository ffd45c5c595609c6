// Type nodes: the facts that a container's type keeps about each definition.
import type { Key } from '../../values/plain.ts';
import type { Container, Declaration } from '../public/container.ts';
import type { Exact, KnownKeys } from '../public/tools.ts';

/**
 * The compiler's counterpart of a plan's `Node`. A container's wiring is a union of these. A union is computed at once
 * and refers to no earlier container, so a long run of `register` calls never nests.
 */
export interface TypeNode extends TypeEntry {
  service: unknown;
  /** The names that the service keeps for as long as the container lives. */
  holds: Key;
  /** The other names that the service needs. If one of them needs a scope, so does the service. */
  passes: Key;
}

export interface TypeEntry {
  key: Key;
  role: Role;
  tags: string;
  /** `private` turns `hidden` when composed. `unnamed` stands for definitions whose keys are not known. */
  seen: 'public' | 'private' | 'hidden' | 'unnamed';
}

/** A `shared` service needs a scope if a dependency does. An `opaque` service could be anything, even an input. */
type Role = 'singleton' | 'shared' | 'scoped' | 'opaque' | ExternalRole | InputRole;

export interface ExternalRole {
  external: Key;
}

export interface InputRole {
  input: unknown;
  scope: string | undefined;
  optional: boolean;
}

export type Visible = { seen: 'public' | 'private' };

// A conditional type, so that a user's declaration file does not have to import this name.
export type NodeOf<K, Service, Part, Seen, Holds = never, Passes = never, Tags = never> = K extends unknown
  ? { key: K; service: Service; role: Part; seen: Seen; holds: Holds; passes: Passes; tags: Tags }
  : never;

export type Unnamed = '~unnamed';

/** The name under which every service with a tag is needed. */
export type TagName<Tag> = Tag extends string ? `~tag:${Tag}` : never;

export type VisibleKeys<Each> = Each extends VisibleEntry ? Each['key'] : never;

interface VisibleEntry {
  key: Key;
  seen: Visible['seen'];
}

/** The patterns of the keys that may be defined without the compiler knowing. */
export type OpenKeys<Each> = Each extends TypeEntry
  ? Each['seen'] extends 'unnamed'
    ? Patterns<Each['key']>
    : never
  : never;

type Patterns<K> = K extends `${infer Prefix}${Unnamed}`
  ? Prefix extends ''
    ? string | symbol
    : `${Prefix}${string}`
  : never;

export type Index<Entries> = { [Each in Extract<Entries, TypeEntry> as Each['key']]: Each };

// Looks `K` up in `Table`. `K extends keyof Table` would be slower: it lists the keys again for each lookup.
export type At<Table, K> = (Table & Record<Key, never>)[K & Key];

/** Marks the nodes of a `{ strict: true }` container. It is hidden, so `compose` renames a module's. */
export type StrictNode = NodeOf<'~strict', never, 'shared', 'hidden'>;

/**
 * Lets "go to definition" find where `Keys` were written: the editor follows a mapped type back to its record. Mapping
 * over the earlier container's services would work too, but a long run of `register` calls would then nest.
 */
export type KeysNode<Written, Keys> = [Keys & string] extends [never]
  ? never
  : NodeOf<
      '~keys',
      { [K in keyof Written as K extends Keys & string ? K : never]: unknown },
      'shared',
      'hidden'
    >;

/** The nodes of a container. A declared one, or `Container<{ db: Db }>`, has only its services to go by. */
export type NodesOf<Provided, Nodes> = unknown extends Nodes
  ? Opaque<Provided, KnownKeys<Provided>> | Unlisted<Provided> | KeysNode<Provided, KnownKeys<Provided>>
  : Nodes extends Declaration
    ?
        | DeclaredNodes<Provided, Nodes['inputs'], KnownKeys<Provided>>
        | Unlisted<Provided>
        | KeysNode<Provided, KnownKeys<Provided>>
    : Nodes;

export type NodesIn<Of> =
  Of extends Container<infer Provided, infer Nodes> ? NodesOf<Provided, Nodes> : never;

/** The nodes of a declared container's inputs, and of its services `Keys`. */
export type DeclaredNodes<Provided, InputNames, Keys> =
  DeclaredInputs<Provided, InputNames> | Opaque<Provided, Exclude<Keys, InputNames>> | StrictNode;

type DeclaredInputs<Provided, K> = K extends unknown ? DeclaredInput<K, At<Provided, K>> : never;

type DeclaredInput<K, Value> = NodeOf<
  K,
  Value,
  {
    input: Value;
    scope: undefined;
    optional: unknown extends Value ? false : undefined extends Value ? true : false;
  },
  'public'
>;

type Opaque<Provided, K> = K extends unknown ? NodeOf<K, At<Provided, K>, 'opaque', 'public'> : never;

type Unlisted<Provided> = unknown extends Provided
  ? Anything
  : keyof Provided extends Exact<keyof Provided>
    ? never
    : Anything;

type Anything = NodeOf<Unnamed, unknown, 'opaque', 'unnamed'>;
