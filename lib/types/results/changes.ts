// The results and the problems of `createContainer`, `register`, `override` and `createChild`.
import type { Key } from '../../values/plain.ts';
import type { DraftProblems, ProblemAt, Settle, TypeProblem } from '../check/checks.ts';
import type { GraphOf, Product, TypeGraph } from '../check/graph.ts';
import type { AnyMeeting, BoundIn, Clashes, LinkNodes, Meeting, ServiceIn } from '../check/links.ts';
import type { Draft, DraftsOf } from '../model/drafts.ts';
import type { Fits, Lacking, Loosened, StandIn } from '../model/fits.ts';
import type {
  At,
  DeclaredNodes,
  ExternalRole,
  Index,
  NodesOf,
  OpenKeys,
  StrictNode,
  TypeNode,
  Visible,
  VisibleKeys,
} from '../model/nodes.ts';
import type { Declaration } from '../public/container.ts';
import type { IsNever, KnownKeys, Or, Word } from '../public/tools.ts';

/** The argument itself if nothing is wrong, and otherwise a type that has a sentence at each offending key. */
export type Verdict<Written, Problems> = [Problems] extends [never]
  ? Written
  : // Inferring a copy keeps the compiler from inferring `Written` out of this branch.
    [Written] extends [infer Copy]
    ? { [K in keyof Copy]: TextAt<Extract<Problems, TypeProblem<K, unknown>>> }
    : never;

type TextAt<Problems extends TypeProblem<unknown, unknown>> = [Problems] extends [never]
  ? unknown
  : Problems['text'];

type Without<Nodes, Keys> = Nodes extends TypeNode ? (Nodes['key'] extends Keys ? never : Nodes) : never;

/** The nodes and the problems of a new container. */
export type Created<Written, Strict> = Creation<
  [Strict] extends [true] ? StrictNode : never,
  DraftsOf<Written>
>;

interface Creation<Marks, Drafts, G extends TypeGraph = GraphOf<Marks | Drafts>> {
  nodes: Marks | Settle<G, Drafts>;
  problems: DraftProblems<G, Drafts, BoundIn<Settle<G, Drafts>>>;
}

/** The same after a change, which may also break the nodes that `Drafts` do not replace. */
interface Amendment<G extends TypeGraph, Kept, Drafts, Problems, Holes = never> {
  nodes: LinkNodes<Kept | Settle<G, Drafts>>;
  problems:
    | Problems
    | Or<
        DraftProblems<G, Drafts, BoundIn<LinkNodes<Kept | Settle<G, Drafts>>>>,
        Breaks<Meeting<Kept | Holes | Settle<G, Drafts>>, Drafts>
      >;
}

type Breaks<Met extends AnyMeeting, Each> = Each extends Draft
  ? ProblemAt<Each['at'], Clashes<Met, Each['key']>>
  : never;

/** A declared container does not say which keys are externals, so any may be filled. */
export type Registered<Provided, Old, Written> = [Old] extends [Declaration]
  ? Redeclared<Provided, Old['inputs'], DraftsOf<Written>, Key>
  : Added<NodesOf<Provided, Old>, DraftsOf<Written>>;

export type Overridden<Provided, Old, Written> = [Old] extends [Declaration]
  ? Redeclared<Provided, Old['inputs'], DraftsOf<Written>, GraphOf<never, Provided>['open']>
  : Replacing<NodesOf<Provided, Old>, DraftsOf<Written>, Key, OpenKeys<NodesOf<Provided, Old>>>;

/** A child may shadow an inferred name with another type, unless something that it inherits needs that name. */
export type Extended<Provided, Old, Written> = [Old] extends [Declaration]
  ? Redeclared<Provided, Old['inputs'], DraftsOf<Written>, Key>
  : Replacing<
      NodesOf<Provided, Old>,
      DraftsOf<Written>,
      Extract<NodesOf<Provided, Old>, TypeNode>['holds' | 'passes'],
      Key
    >;

// Only the services that change get a node, so the work does not grow with the number declared.
type Redeclared<Provided, InputNames, Drafts, Free> = Replacing<
  DeclaredNodes<Provided, InputNames, Extract<VisibleKeys<Drafts>, KnownKeys<Provided>>>,
  Drafts,
  Key,
  Free,
  Provided
>;

type Added<
  Nodes,
  Drafts,
  Kept = Without<Nodes, VisibleKeys<Exclude<Drafts, { role: ExternalRole }>>>,
> = Amendment<
  GraphOf<Kept | Drafts>,
  Kept,
  Drafts,
  Duplicates<Drafts, VisibleKeys<Exclude<Nodes, { role: ExternalRole | 'opaque' }>>>,
  Extract<Nodes, { role: ExternalRole }>
>;

type Duplicates<Each, Names> = Each extends Draft & Visible
  ? Each['role'] extends ExternalRole
    ? never
    : Each['key'] extends Names
      ? TypeProblem<Each['at'], `${Word<Each['key']>} is already defined: use override to replace it`>
      : never
  : never;

/** A draft with one of the `Firm` keys keeps the type of what it replaces. One with a `Free` key may be new. */
type Replacing<
  Nodes,
  Drafts,
  Firm,
  Free,
  Stated = unknown,
  Old = Index<Nodes>,
  Kept = Without<Nodes, VisibleKeys<Drafts>>,
  Typed = Replacements<Old, Drafts, Firm>,
  G extends TypeGraph = GraphOf<Kept | Typed, Stated>,
> = Amendment<G, Kept, Typed, Misplaced<G, Old, Drafts, Firm, Free>>;

type Replacements<Old, Each, Firm> = Each extends Draft & Visible & { key: Firm }
  ? Replacement<Each, At<Old, Each['key']>>
  : Each;

type Replacement<Each extends Draft, Old> = [Old] extends [never]
  ? Each
  : Old extends TypeNode
    ? Omit<Each, keyof Inherited<Each, Old>> & Inherited<Each, Old>
    : never;

type Inherited<Each extends Draft, Old extends TypeNode> = {
  seen: Old['seen'] extends 'public' ? Each['seen'] : Old['seen'];
  tags: 'tags' extends keyof Each['record'] ? Each['tags'] : Old['tags'];
} & (unknown extends Old['service'] ? unknown : { service: Old['service'] });

type Misplaced<G extends TypeGraph, Old, Each, Firm, Free> = Each extends Draft & Visible & { key: Firm }
  ? IsNever<At<Old, Each['key']>> extends true
    ? Each['key'] extends Free
      ? never
      : TypeProblem<Each['at'], `${Word<Each['key']>} is not defined: use register to add it`>
    : Unfit<G, Each, ServiceIn<At<Old, Each['key']>>>
  : never;

type Unfit<G extends TypeGraph, Each extends Draft, Old, New = Product<G, Each['record']>> =
  Fits<New, StandIn<Old>> extends true
    ? never
    : TypeProblem<
        Each['at'],
        `${Word<Each['key']>} does not have the type of the service that it replaces${Reason<New, Old>}`
      >;

/** The error sentence replaces the compiler's own comparison of the types, so it names the two usual causes. */
type Reason<New, Old> =
  IsNever<Lacking<New, Old>> extends false
    ? `: it lacks ${Word<Lacking<New, Old>>}`
    : Fits<New, Loosened<Old>> extends true
      ? ': a literal in it is wrong, or needs as const'
      : '';
