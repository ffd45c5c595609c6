// Turns a draft's wants into sentences, and the draft into a node.
import type { Draft, Own } from './drafts.ts';
import type { Fits, IsBag, RequiredKeys } from './fits.ts';
import type { Graph, Lookup, Passed, Product, ServiceOf } from './graph.ts';
import type { NodeOf, Unnamed } from './nodes.ts';
import type { NameIn, ValueIn } from './paths.ts';
import type { MayBeService } from './positional.ts';
import type { Target, TargetsOf } from './targets.ts';
import type { Exact, Field, IsNever, KnownKeys, Or, Word } from './tools.ts';
import type { ByName, Explicit, HasScopedItem, HeldBy, PassedBy, Promised } from './wants.ts';

/** A sentence, and the key at which to show it. */
export interface Fault<At = PropertyKey, Text = string> {
  at: At;
  text: Text;
}

/** A sentence about two types, which only the compiler can print. */
export interface Mismatch<Text extends string = string, Expected = unknown, Given = unknown> {
  text: Text;
  expected: Expected;
  given: Given;
}

export type FaultAt<At, Complaint, Opening extends string = ''> = Complaint extends unknown
  ? Fault<At, Shown<Complaint, Opening>>
  : never;

export type Shown<Complaint, Opening extends string = ''> = Complaint extends string
  ? `${Opening}${Complaint}`
  : Complaint extends Mismatch<infer Text, infer Expected, infer Given>
    ? `${Opening}${Text}` & { expected: Expected; given: Given }
    : never;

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
  ? FaultAt<Each['at'], AllComplaints<G, Each['key'], Each['record'], Bound>, `${Subject<Each['key']>} `>
  : never;

/** What is wrong with one record, whose key is not known. */
export type RecordFaults<G extends Graph, Fields> = Shown<AllComplaints<G, Unnamed, Fields, never>, 'it '>;

type AllComplaints<G extends Graph, K, Fields, Bound> =
  | Complaints<G, K, Fields, HeldBy<Fields>, Bound>
  | Complaints<G, K, Fields, PassedBy<Fields>, never>
  | ('~port' extends keyof Fields ? PortMisfit<Product<G, Omit<Fields, '~port'>>, Own<Fields>> : never);

type PortMisfit<Given, Port> =
  Fits<Given, Port> extends true ? never : Mismatch<'does not have the type that it provides', Port, Given>;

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

type Complaints<G extends Graph, K, Fields, Want, Bound> = Want extends ByName
  ? Excused<G, Fields, Want, NameComplaints<G, K, Want, Bound>>
  : Want extends Explicit
    ? Or<
        Missing<G, Absent<G, Extract<TargetsOf<Want['written']>, Target<unknown, true>>['text']>>,
        Misfit<G, Want> | Captive<Extract<NamesOf<G, K, Want>, Bound>>
      >
    : Want extends Promised<infer Provided>
      ? G['services'] extends Provided
        ? never
        : NameMisfits<G, Provided, KnownKeys<Provided>> | Missing<G, Absent<G, Exact<RequiredKeys<Provided>>>>
      : Field<Want, 'flaw'>;

// A plain `string` may be a reference whose literal type was lost on the way.
type Misfit<G extends Graph, Want extends Explicit> = unknown extends Want['expected']
  ? never
  : Fits<Passed<G, Spelt<Want['written']>>, Want['expected']> extends true
    ? never
    : Mismatch<
        Or<
          Mistyped<Field<TargetsOf<Want['written']>, 'text'>>,
          `is given the wrong type in ${Want['place']}`
        >,
        Want['expected'],
        Passed<G, Want['written']>
      >;

type Spelt<Written> = Written extends string ? (string extends Written ? never : Written) : Written;

type RequiredNames<Want extends ByName> = RequiredKeys<
  Want['parameter'],
  Exclude<Want['names'], Want['loose']>
>;

type NameComplaints<G extends Graph, K, Want extends ByName, Bound> =
  IsBag<Want['parameter']> extends true
    ? BagComplaints<G, K, Want> | Captive<Extract<NamesOf<G, K, Want>, Bound>>
    : undefined extends Want['parameter']
      ? never
      : "needs a service of its parameter's type, and there is none";

// One comparison settles the usual case. A type that lists the service itself is shared by many, and says nothing
// of which names this one takes.
type BagComplaints<G extends Graph, K, Want extends ByName> = G['services'] extends Want['parameter']
  ? never
  :
      | NameMisfits<G, Want['parameter'], Exclude<Want['names'], Want['loose'] | K>>
      | (K extends Want['names'] ? never : Missing<G, Absent<G, RequiredNames<Want>>>);

type NameMisfits<G extends Graph, Parameter, Names> = Names extends keyof Parameter
  ? Fits<ValueIn<Lookup<G, Names>>, Parameter[Names]> extends true
    ? never
    : Mismatch<Mistyped<Names>, Parameter[Names], ValueIn<Lookup<G, Names>>>
  : never;

type Excused<G extends Graph, Fields, Want extends ByName, Text> =
  IsNever<Text> extends true ? never : MayBeService<G, Want, Own<Fields>> extends true ? never : Text;
