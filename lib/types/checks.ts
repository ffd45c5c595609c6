import type { Draft } from './drafts.ts';
import type { Fits, IsBag } from './fits.ts';
import type { Graph, Lookup, Passed, ServiceOf } from './graph.ts';
import type { NodeOf, Unnamed } from './nodes.ts';
import type { NameIn, ValueIn } from './paths.ts';
import type { MayBeService } from './positional.ts';
import type { Target, TargetsOf } from './targets.ts';
import type { Exact, Field, IsNever, Or, Word } from './tools.ts';
import type { ByName, Explicit, Flaw, HasScopedItem, HeldBy, PassedBy } from './wants.ts';

/** A sentence, and the key at which to show it. */
export interface Fault<At = PropertyKey, Text = string> {
  at: At;
  text: Text;
}

export type FaultAt<At, Text> = Text extends string ? Fault<At, Text> : never;

/** The node that a draft becomes. */
export type Settle<G extends Graph, Each> = Each extends Draft
  ? NodeOf<
      Each['key'],
      ServiceOf<G, Each>,
      [HasScopedItem<Each['record']>] extends [never] ? Each['role'] : 'scoped',
      Each['seen'],
      NamesOf<G, Each['key'], HeldBy<Each['record']>>,
      NamesOf<G, Each['key'], PassedBy<Each['record']>>,
      Each['tags']
    >
  : never;

// A name that is not defined yet is kept, in case it is registered later.
type NameFor<G extends Graph, Text> = Text extends unknown
  ? Or<NameIn<Text, G['names']>, Exact<Text>>
  : never;

type NamesOf<G extends Graph, K, Want> = Want extends Explicit
  ? NameFor<G, Field<TargetsOf<Want['written']>, 'text'>>
  : Want extends ByName
    ? K extends Want['names']
      ? never
      : IsBag<Want['parameter']> | IsNever<Absent<G, RequiredNames<Want>>> extends true
        ? NameFor<G, Want['names']>
        : never
    : never;

/** What is wrong with each draft. `Bound` is every name that needs a scope. */
export type DraftFaults<G extends Graph, Each, Bound> = Each extends Draft
  ? Said<
      Each,
      | Complaints<G, Each['key'], HeldBy<Each['record']>, Bound>
      | Complaints<G, Each['key'], PassedBy<Each['record']>, never>
    >
  : never;

type Said<Each extends Draft, Text> = Text extends string
  ? Fault<Each['at'], `${Subject<Each['key']>} ${Text}`>
  : never;

export type Subject<K> = K extends Unnamed ? 'a class in byName' : Word<K>;

export type Captive<Name> = Name extends `~tag:${infer Tag}`
  ? `is a singleton but needs the tag ${Tag}, which needs a scope`
  : `is a singleton but needs ${Word<Name>}, which needs a scope`;

type Mistyped<Text> = Text extends `~tag:${infer Tag}`
  ? `needs the tag ${Tag}, which has a service of the wrong type`
  : `needs ${Word<Text>}, which has the wrong type`;

type Missing<G extends Graph, Text> = Text extends unknown
  ? `needs ${Word<Text>}, which is ${IsNever<NameIn<Text, G['hidden']>> extends true ? 'not defined' : 'private'}`
  : never;

type Absent<G extends Graph, Text> = Text extends unknown
  ? IsNever<Lookup<G, Text>> extends true
    ? Text
    : never
  : never;

type Complaints<G extends Graph, K, Want, Bound> = Want extends Explicit
  ? Or<
      Missing<G, Absent<G, Extract<TargetsOf<Want['written']>, Target<unknown, true>>['text']>>,
      Misfit<G, Want> | Captive<Extract<NamesOf<G, K, Want>, Bound>>
    >
  : Want extends ByName
    ? Excused<G, Want, NameComplaints<G, K, Want, Bound>>
    : Want extends Flaw
      ? Want['flaw']
      : never;

// A plain `string` may be a reference whose literal type was lost on the way.
type Misfit<G extends Graph, Want extends Explicit> = unknown extends Want['expected']
  ? never
  : Fits<Passed<G, Spelt<Want['written']>>, Want['expected']> extends true
    ? never
    : Or<Mistyped<Field<TargetsOf<Want['written']>, 'text'>>, `is given the wrong type in ${Want['place']}`>;

type Spelt<Written> = Written extends string ? (string extends Written ? never : Written) : Written;

type RequiredNames<
  Want extends ByName,
  Names = Exclude<Want['names'], Want['loose']>,
> = Names extends keyof Want['parameter']
  ? Record<never, never> extends Pick<Want['parameter'], Names>
    ? never
    : Names
  : never;

// A type that lists the service itself is shared by many, and says nothing of which names this one takes.
type NameComplaints<G extends Graph, K, Want extends ByName, Bound> =
  IsBag<Want['parameter']> extends true
    ?
        | NameMisfits<G, Want['parameter'], Exclude<Want['names'], Want['loose'] | K>>
        | (K extends Want['names'] ? never : Missing<G, Absent<G, RequiredNames<Want>>>)
        | Captive<Extract<NamesOf<G, K, Want>, Bound>>
    : undefined extends Want['parameter']
      ? never
      : "needs a service of its parameter's type, and there is none";

type NameMisfits<G extends Graph, Parameter, Names> = Names extends keyof Parameter
  ? Fits<ValueIn<Lookup<G, Names>>, Parameter[Names]> extends true
    ? never
    : Mistyped<Names>
  : never;

type Excused<G extends Graph, Want extends ByName, Text> =
  IsNever<Text> extends true ? never : MayBeService<G, Want> extends true ? never : Text;
