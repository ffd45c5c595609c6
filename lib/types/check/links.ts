// Checks nodes together: fills externals, and finds the services that need a scope.
import type { Key } from '../../values/plain.ts';
import type { Fits } from '../model/fits.ts';
import type {
  At,
  ExternalRole,
  Index,
  InputRole,
  NodeOf,
  TagName,
  TypeNode,
  VisibleKeys,
} from '../model/nodes.ts';
import type { Every, Holder } from '../model/parts.ts';
import type { IsNever, Or, Word } from '../public/tools.ts';
import type { Captive, Mismatch, Subject } from './checks.ts';

interface Edge<From = Key, To = Key> {
  from: From;
  to: To;
}

type EdgesOf<Each> = Each extends TypeNode
  ?
      | (Each['role'] extends 'scoped' | 'singleton' ? never : Edge<Each['passes'], Each['key']>)
      | TagEdges<Each['key'], Each['tags']>
  : never;

type TagEdges<K, Tag> = Tag extends unknown ? Edge<K, TagName<Tag>> : never;

/** For each name, the names that take their lifetime from it. */
type Dependants<Nodes> = { [E in Extract<EdgesOf<Nodes>, Edge> as E['from']]: E['to'] };

// Two steps a round, because the compiler allows a thousand rounds and a chain may be a thousand long.
type Spread<Table, Names, Seen = never> =
  IsNever<Names> extends true
    ? Seen
    : Spread<Table, Exclude<At<Table, At<Table, Names>>, Seen | Names>, Seen | Names | At<Table, Names>>;

/** Every name that needs a scope. */
export type BoundIn<Nodes> = Spread<Dependants<Nodes>, Exclude<ScopedKeys<Nodes>, `${string}~unnamed`>>;

type ScopedKeys<Each> = Each extends TypeNode
  ? Each['role'] extends 'scoped' | InputRole
    ? Each['key']
    : never
  : never;

type UnfilledExternal = TypeNode & { role: ExternalRole };
type FillersIn<Nodes> = Exclude<Nodes, { role: ExternalRole } | { seen: 'hidden' | 'unnamed' }>;

/** Joins each external to the service that fills it, and the declarations of one input to each other. */
export type LinkNodes<Nodes> = Linked<Nodes, Index<FillersIn<Nodes>>, VisibleKeys<FillersIn<Nodes>>>;

type Linked<Each, Fillers, Names> = Each extends UnfilledExternal
  ? Each['key'] extends Names
    ? never
    : Each['role']['external'] extends Names
      ? NodeOf<
          Each['key'],
          unknown extends Each['service']
            ? ServiceIn<At<Fillers, Each['role']['external']>>
            : Each['service'],
          'shared',
          Each['seen'],
          never,
          Each['role']['external']
        >
      : Each
  : Each extends TypeNode & { role: InputRole }
    ? NodeOf<
        Each['key'],
        Every<Held<At<Fillers, Each['key']>>>,
        Each['role'],
        Each['seen'],
        never,
        never,
        Each['tags']
      >
    : Each;

export type ServiceIn<Each> = Each extends TypeNode ? Each['service'] : never;

type Held<Each> = Each extends TypeNode ? Holder<Each['service']> : never;

/** The problems that appear when nodes are put together, although each group was sound by itself. */
export interface Meeting<Nodes> {
  misfilled: FillClashes<Extract<Nodes, UnfilledExternal>, Index<FillersIn<Nodes>>>;
  captives: CaptiveClashes<LinkNodes<Nodes>, BoundIn<LinkNodes<Nodes>>>;
  bound: BoundIn<LinkNodes<Nodes>>;
  dependants: Dependants<LinkNodes<Nodes>>;
}

export type AnyMeeting = Record<keyof Meeting<never>, unknown>;

/** The sentences of the clashes in which `Keys` have a part. A clash is a problem between two nodes. */
export type Clashes<Met extends AnyMeeting, Keys> =
  IsNever<Met['misfilled'] | Met['captives']> extends true
    ? never
    :
        | Blamed<Met['misfilled'], Keys>
        | Blamed<Met['captives'], Keys | Spread<Met['dependants'], Extract<Keys, Met['bound']>>>;

interface Clash<Keys = unknown, Text = unknown> {
  keys: Keys;
  text: Text;
}

type Blamed<Each, Keys> = Each extends Clash
  ? IsNever<Extract<Each['keys'], Keys>> extends true
    ? never
    : Each['text']
  : never;

type FillClashes<Each, Fillers> = Each extends UnfilledExternal
  ? Misfilled<Each, Or<At<Fillers, Each['key']>, At<Fillers, Each['role']['external']>>>
  : never;

type Misfilled<Hole extends TypeNode, Filler> = Filler extends TypeNode
  ? Fits<Filler['service'], Hole['service']> extends true
    ? never
    : Clash<
        Hole['key'] | Filler['key'],
        Mismatch<
          `${Word<Filler['key']>} has the wrong type for the external ${Word<Hole['key']>}`,
          Hole['service'],
          Filler['service']
        >
      >
  : never;

type CaptiveClashes<Each, Bound> = Each extends TypeNode
  ? CaptiveOf<Each['key'], Extract<Each['holds'], Bound>>
  : never;

type CaptiveOf<K, Name> = Name extends Key ? Clash<K | Name, `${Subject<K>} ${Captive<Name>}`> : never;
