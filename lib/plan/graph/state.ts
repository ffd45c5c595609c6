// The records that planning makes. Types only.
import type { Entry } from '../../container/entry.ts';
import type { Table } from '../../container/table.ts';
import type { Recipe, Step } from '../../definitions/records/recipe.ts';
import type { Lifetime } from '../../definitions/records/types.ts';
import type { Problem } from '../../errors/error.ts';
import type { NeedGate } from '../../needs/gate.ts';
import type { Needs } from '../../needs/types.ts';
import type { Fields, Key } from '../../values/plain.ts';

/** The graph of one container. It grows as keys are asked for, so an unused service is never planned. */
export interface Plan {
  readonly table: Table;
  readonly nodes: Map<Entry, Node>;
  /** Gives another plan's node for an entry that they share, as a child container does with its parent. */
  readonly inherited: ((entry: Entry) => Node | undefined) | undefined;
  /** The names of the scopes that are open around a child container. */
  readonly openScopes: readonly string[];
  inputs: readonly Node[] | undefined;
  tagged: Map<string, Entry[]> | undefined;
  hasCommits: boolean | undefined;
  /** Takes the place of `onEvent` for singletons, while `run` times a start. */
  onStartEvent: Table['options']['onEvent'];
}

/** An entry, linked to the nodes it needs. Planning fills it in; after that it does not change. */
export interface Node {
  readonly plan: Plan;
  readonly entry: Entry;
  readonly key: Key;
  readonly recipe: Recipe;

  /** The nodes to resolve before the target is called. A transient appears once for each use. */
  readonly deps: Node[];
  /** The items of a choice. */
  branches: readonly Node[];
  /** The targets of the node's lazies or, for a handler, its work. */
  lazies: Node[];
  /** The `deps` that were found in the target's body, and not in its signature or its definition. */
  reads: Set<Node> | undefined;
  /** Whether the target gets the live object. */
  live: boolean;
  args: readonly Argument[];
  steps: readonly Step<Argument>[];
  contracts: Contracts | undefined;

  lifetime: Lifetime;
  /** For a scoped service, the name of the scope that owns it. */
  scope: string | undefined;
  /** The length of the longest chain that starts here; 0 until it has been planned. */
  height: number;
  /** Whether this node, or any node that it depends on, gets the live object. */
  reachesLiveObject: boolean;
  /** The service's value, if it is known without building anything. */
  constant: { readonly value: unknown } | undefined;

  /** Problems in the wiring, such as a missing name. Their paths start below this node. */
  problems: Problem[];
  /** Problems in constant values, such as data that fails its schema. An item that is not chosen may have these. */
  valueProblems: readonly Problem[];
  /** True once it is known that no node reached from here has a problem of either sort. */
  sound: boolean;
  /** The longest-lived kind of holder for which this node is known to reach no captive. */
  safeFor: 'singleton' | 'named' | undefined;
  /** The runtime's `Builder` for this node. The planner never reads it. */
  builder: unknown;
}

/** A source with its names looked up. `index` is a place among the node's `deps`, and so among their values. */
export type Argument =
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'dependency'; readonly index: number }
  | { readonly kind: 'path'; readonly index: number; readonly read: (value: unknown) => unknown }
  | { readonly kind: 'array'; readonly items: readonly Argument[] }
  | { readonly kind: 'object'; readonly keys: readonly Key[]; readonly items: readonly Argument[] }
  /** A value that has passed its need. The checked values come as one array, after the values of `deps`. */
  | { readonly kind: 'checked'; readonly place: number }
  /** Stands for a name that was not found. A node with such an argument is never built. */
  | { readonly kind: 'unresolved' }
  | { readonly kind: 'lazy'; readonly node: Node }
  /** The live object. It holds `known` as its own properties, and gives each of `ahead` to the first read of that name. */
  | { readonly kind: 'live'; readonly items: readonly [known: Argument, ahead: Argument] };

/** Makes the arguments that resolve something later, which only the runtime can do. */
export interface LateReader {
  lazy(node: Node): unknown;
  live(known: Fields, ahead: Fields): unknown;
}

/** A node's needs, and where the value for each comes from. */
export interface Contracts {
  readonly needs: Needs;
  readonly names: readonly Key[];
  readonly gate: NeedGate;
  readonly bindings: Binding[];
  /** False if the target takes the gate and checks for itself. */
  beforeCall: boolean;
}

export interface Binding {
  readonly name: Key;
  readonly need: unknown;
  readonly argument: Argument;
}
