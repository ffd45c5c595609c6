// The results and the problems of `compose` and `merge`.
import type { ProblemAt, Shown } from '../check/checks.ts';
import type { Clashes, LinkNodes, Meeting } from '../check/links.ts';
import type {
  ExternalRole,
  InputRole,
  NodeOf,
  NodesIn,
  TagName,
  TypeNode,
  Unnamed,
  VisibleKeys,
} from '../model/nodes.ts';
import type { Exact, Or, Word } from '../public/tools.ts';

type Prefixed<Space, Name, Shared> = Name extends Shared | symbol | TagName<string>
  ? Name
  : `${Space & (string | number)}.${Name & string}`;

/** A module's nodes as its host sees them. Inputs, tags and symbols are not prefixed. */
type Mounted<
  Space,
  Each,
  Inputs = Extract<Each, TypeNode & { role: InputRole }>['key'],
> = Each extends TypeNode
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
  nodes: LinkNodes<Host | Modules<Written>>;
  problems: MountProblems<Host, Written, keyof Written>;
}

type MountProblems<Host, Written, Space> = Space extends unknown
  ? ProblemAt<
      Space,
      | Clashes<Meeting<Host | Modules<Written>>, KeyOf<Modules<Written, Space>>>
      | TakenKeys<Host, Modules<Written, Space>>
    >
  : never;

type KeyOf<Nodes> = Extract<Nodes, TypeNode>['key'];

type Firm<Nodes> = VisibleKeys<Exclude<Nodes, { role: ExternalRole | InputRole | 'opaque' }>> & string;

type TakenKeys<Host, Nodes> = `${Word<Extract<Firm<Nodes>, Firm<Host>>>} is already defined`;

export type Merged<Parts extends readonly unknown[]> = LinkNodes<NodesIn<Parts[number]>>;

/** Each container itself, or a sentence if it clashes with the others. */
export type Mergeable<Parts extends readonly unknown[]> = {
  [I in keyof Parts]: Or<Shown<Clashes<Meeting<NodesIn<Parts[number]>>, KeyOf<NodesIn<Parts[I]>>>>, Parts[I]>;
};
