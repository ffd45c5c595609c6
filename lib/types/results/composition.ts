// What `compose` and `merge` give, and what they refuse.
import type { FaultAt, Shown } from '../check/checks.ts';
import type { Clashes, Link, Meeting } from '../check/links.ts';
import type {
  External,
  Input,
  Node,
  NodeOf,
  NodesIn,
  TagName,
  Unnamed,
  VisibleKeys,
} from '../model/nodes.ts';
import type { Exact, Or, Word } from '../public/tools.ts';

type Prefixed<Space, Name, Shared> = Name extends Shared | symbol | TagName<string>
  ? Name
  : `${Space & (string | number)}.${Name & string}`;

/** A module's nodes as its host sees them. Inputs, tags and symbols are not prefixed. */
type Mounted<Space, Each, Inputs = Extract<Each, Node & { role: Input }>['key']> = Each extends Node
  ? NodeOf<
      Prefixed<Space, Each['key'], Inputs>,
      Each['service'],
      Each['role'],
      Each['seen'] extends 'private' ? 'hidden' : Each['seen'],
      Prefixed<Space, Each['holds'], Inputs>,
      Prefixed<Space, Each['passes'], Inputs>,
      Each['seen'] extends 'private' ? never : Each['tags']
    >
  : never;

type Modules<Written, Space = keyof Written> = Space extends keyof Written
  ? [Exact<Space>] extends [never]
    ? NodeOf<Unnamed, unknown, 'opaque', 'unnamed'>
    : Mounted<Space, Exclude<NodesIn<Written[Space]>, { key: '~keys' }>>
  : never;

export interface Composed<Host, Written> {
  nodes: Link<Host | Modules<Written>>;
  faults: MountFaults<Host, Written, keyof Written>;
}

type MountFaults<Host, Written, Space> = Space extends unknown
  ? FaultAt<
      Space,
      | Clashes<Meeting<Host | Modules<Written>>, KeyOf<Modules<Written, Space>>>
      | Taken<Host, Modules<Written, Space>>
    >
  : never;

type KeyOf<Nodes> = Extract<Nodes, Node>['key'];

type Firm<Nodes> = VisibleKeys<Exclude<Nodes, { role: External | Input | 'opaque' }>> & string;

type Taken<Host, Nodes> = `${Word<Extract<Firm<Nodes>, Firm<Host>>>} is already defined`;

export type Merged<Parts extends readonly unknown[]> = Link<NodesIn<Parts[number]>>;

/** Each container itself, or a sentence if it clashes with the others. */
export type Mergeable<Parts extends readonly unknown[]> = {
  [I in keyof Parts]: Or<Shown<Clashes<Meeting<NodesIn<Parts[number]>>, KeyOf<NodesIn<Parts[I]>>>>, Parts[I]>;
};
