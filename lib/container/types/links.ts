import type { Word } from '../../definitions/types/tools.ts';
import type { Key } from '../../values/plain.ts';
import type { Captive, Subject } from './checks.ts';
import type { Fits } from './fits.ts';
import type { External, Input, Keyed, Node, NodeOf, TagName, VisibleKeys } from './nodes.ts';

interface Edge<From = Key, To = Key> {
  from: From;
  to: To;
}

type EdgesOf<Each> = Each extends Node
  ? Edge<Each['passes'], Each['key']> | Edge<Each['key'], TagName<Each['tags']>>
  : never;

type Dependants<Edges extends Edge> = { [E in Edges as E['from']]: E['to'] };

type Step<Table, Names> = Names extends Key
  ? Table extends Record<Names, infer Next>
    ? Next
    : never
  : never;

// Two steps a round, because the compiler allows a thousand rounds and a chain may be a thousand long.
type Spread<Table, Names, Seen = never> = [Names] extends [never]
  ? Seen
  : Spread<Table, Exclude<Step<Table, Step<Table, Names>>, Seen | Names>, Seen | Names | Step<Table, Names>>;

/** `Names`, and every name that takes its lifetime from one of them. */
type Reach<Nodes, Names> = Spread<Dependants<Extract<EdgesOf<Nodes>, Edge>>, Names>;

/** Every name that needs a scope. */
export type BoundIn<Nodes> = Reach<
  Nodes,
  Exclude<Extract<Nodes, Node & { role: 'scoped' | Input }>['key'], `${string}~unnamed`>
>;

type Pending = Node & { role: External };
type FillersIn<Nodes> = Exclude<Nodes, { role: External } | { seen: 'hidden' | 'unnamed' }>;

/** Joins each external to the service that fills it, and the declarations of one input to each other. */
export type Link<Nodes> = Linked<Nodes, FillersIn<Nodes>, VisibleKeys<FillersIn<Nodes>>>;

type Linked<Each, Fillers, Names> = Each extends Pending
  ? Each['key'] extends Names
    ? never
    : Each['role']['external'] extends Names
      ? NodeOf<
          Each['key'],
          unknown extends Each['service']
            ? ServiceIn<Keyed<Fillers, Each['role']['external']>>
            : Each['service'],
          'shared',
          Each['seen'],
          never,
          Each['role']['external']
        >
      : Each
  : Each extends Node & { role: Input }
    ? NodeOf<
        Each['key'],
        Every<Keyed<Fillers, Each['key']>>,
        Each['role'],
        Each['seen'],
        never,
        never,
        Each['tags']
      >
    : Each;

export type ServiceIn<Each> = Each extends Node ? Each['service'] : never;

type Every<Nodes> = (Nodes extends Node ? (service: Nodes['service']) => void : never) extends (
  service: infer Service,
) => void
  ? Service
  : never;

/** What goes wrong between the nodes in `Mine` and the rest of `Nodes`, which were sound apart. */
export type Clashes<Nodes, Mine> = [FillFaults<Nodes> | Captives<Link<Nodes>, BoundIn<Link<Nodes>>>] extends [
  never,
]
  ? never
  :
      | Blamed<FillFaults<Nodes>, KeyIn<Mine>>
      | Blamed<
          Captives<Link<Nodes>, BoundIn<Link<Nodes>>>,
          KeyIn<Mine> | Reach<Link<Nodes>, Extract<KeyIn<Mine>, BoundIn<Link<Nodes>>>>
        >;

type KeyIn<Each> = Each extends { key: unknown } ? Each['key'] : never;

interface Clash<Keys = unknown, Text = string> {
  keys: Keys;
  text: Text;
}

type Blamed<Each, Keys> = Each extends Clash
  ? [Extract<Each['keys'], Keys>] extends [never]
    ? never
    : Each['text']
  : never;

type FillFaults<Nodes, Each = Extract<Nodes, Pending>> = Each extends Pending
  ? Misfilled<
      Each,
      Or<Keyed<FillersIn<Nodes>, Each['key']>, Keyed<FillersIn<Nodes>, Each['role']['external']>>
    >
  : never;

type Or<First, Second> = [First] extends [never] ? Second : First;

type Misfilled<Hole extends Node, Filler> = Filler extends Node
  ? Fits<Filler['service'], Hole['service']> extends true
    ? never
    : Clash<
        Hole['key'] | Filler['key'],
        `${Word<Filler['key']>} has the wrong type for the external ${Word<Hole['key']>}`
      >
  : never;

type Captives<Each, Bound> = Each extends Node
  ? CaptiveOf<Each['key'], Extract<Each['holds'], Bound>>
  : never;

type CaptiveOf<K, Name> = Name extends Key ? Clash<K | Name, `${Subject<K>} ${Captive<Name>}`> : never;
