// Turns a draft's wants into problems, and the draft into a node.
import type { Draft } from '../model/drafts.ts';
import type { Fits, IsBag, RequiredKeys } from '../model/fits.ts';
import type { NodeOf, Unnamed } from '../model/nodes.ts';
import type { NameIn, ValueIn } from '../model/paths.ts';
import type { Own } from '../model/records.ts';
import type { ReferenceTarget, TargetsOf } from '../model/targets.ts';
import type {
  ByName,
  Destructured,
  Explicit,
  HeldBy,
  LacksLifetime,
  PassedBy,
  Promised,
} from '../model/wants.ts';
import type { Exact, Field, IsNever, KnownKeys, Or, Word } from '../public/tools.ts';
import type { Lookup, Passed, Product, ServiceOf, TypeGraph } from './graph.ts';
import type { MayBeService } from './positional.ts';

/** A problem that the compiler reports: a sentence, and the key at which to show it. */
export interface TypeProblem<At = PropertyKey, Text = string> {
  at: At;
  text: Text;
}

/** A problem about two types. They stay outside the sentence, because only the compiler can print a type. */
export interface Mismatch<Text extends string = string, Expected = unknown, Given = unknown> {
  text: Text;
  expected: Expected;
  given: Given;
}

export type ProblemAt<At, Problem> = Problem extends unknown ? TypeProblem<At, Shown<Problem>> : never;

export type Shown<Problem, Opening extends string = ''> = Problem extends string
  ? `${Opening}${Problem}`
  : Problem extends Mismatch<infer Text, infer Expected, infer Given>
    ? `${Opening}${Text}` & { expected: Expected; given: Given }
    : never;

/** The node that a draft becomes. */
export type Settle<G extends TypeGraph, Each> = Each extends Draft
  ? NodeOf<
      Each['key'],
      ServiceOf<G, Each>,
      Each['role'],
      Each['seen'],
      NamesOf<G, Each['key'], Each['held']>,
      NamesOf<G, Each['key'], Each['passed']>,
      Each['tags']
    >
  : never;

// A name that is not defined yet is kept, in case it is registered later.
type NameFor<G extends TypeGraph, Text> = Text extends unknown
  ? Or<NameIn<Text, G['names']>, Exact<Text>>
  : never;

type NamesOf<G extends TypeGraph, K, Want> = Want extends ByName
  ? K extends Want['names']
    ? never
    : IsBag<Want['parameter']> extends true
      ? Want['names'] extends G['names']
        ? Want['names']
        : NameFor<G, Want['names']>
      : IsNever<NotFound<G, RequiredNames<Want>>> extends true
        ? NameFor<G, Want['names']>
        : never
  : Want extends Explicit
    ? NameFor<G, Field<TargetsOf<Want['written']>, 'text'>>
    : never;

/** The problems of each draft. `Bound` is every name that needs a scope. */
export type DraftProblems<G extends TypeGraph, Each, Bound> = Each extends Draft
  ? Said<
      Each,
      | WantProblems<G, Each['key'], Each['record'], Each['held'], Bound>
      | WantProblems<G, Each['key'], Each['record'], Each['passed'], never>
      | PortProblem<G, Each['record']>
    >
  : never;

type Said<Each extends Draft, Problem> = Problem extends unknown
  ? TypeProblem<Each['at'], Shown<Problem, `${Subject<Each['key']>} `>>
  : never;

/** The problems of one record, whose key is not known. `withDefaults` may still give it a lifetime. */
export type RecordProblems<G extends TypeGraph, Fields> = Shown<
  | Exclude<WantProblems<G, Unnamed, Fields, HeldBy<Fields> | PassedBy<Fields>, never>, LacksLifetime>
  | PortProblem<G, Fields>,
  'it '
>;

type PortProblem<G extends TypeGraph, Fields> = '~port' extends keyof Fields
  ? PortMismatch<Product<G, Omit<Fields, '~port'>>, Own<Fields>>
  : never;

type PortMismatch<Given, Port> =
  Fits<Given, Port> extends true ? never : Mismatch<'does not have the type that it provides', Port, Given>;

export type Subject<K> = K extends Unnamed ? 'a class in byName' : Word<K>;

export type Captive<Name> = Name extends `~tag:${infer Tag}`
  ? `is a singleton but needs the tag ${Tag}, which needs a scope`
  : `is a singleton but needs ${Word<Name>}, which needs a scope`;

type Mistyped<Text> = Text extends `~tag:${infer Tag}`
  ? `needs the tag ${Tag}, which has a service of the wrong type`
  : `needs ${Word<Text>}, which has the wrong type`;

type Missing<G extends TypeGraph, Text> = Text extends unknown
  ? `needs ${Word<Text>}, which is ${IsNever<NameIn<Text, G['hidden']>> extends true ? 'not defined' : 'private'}`
  : never;

type NotFound<G extends TypeGraph, Text> = Text extends unknown
  ? IsNever<Lookup<G, Text>> extends true
    ? Text
    : never
  : never;

type WantProblems<G extends TypeGraph, K, Fields, Want, Bound> = Want extends ByName
  ? // One comparison settles the usual case.
    G['services'] extends Want['parameter']
    ? Excused<G, Fields, Want, CaptiveNeeds<NamesOf<G, K, Want>, Bound>>
    : Excused<G, Fields, Want, NameProblems<G, K, Want, Bound>>
  : Want extends Explicit
    ? Or<
        Missing<G, NotFound<G, Extract<TargetsOf<Want['written']>, ReferenceTarget<unknown, true>>['text']>>,
        ArgumentMismatch<G, Want> | CaptiveNeeds<NamesOf<G, K, Want>, Bound>
      >
    : Want extends Promised<infer Provided>
      ? G['services'] extends Provided
        ? never
        :
            | NameMismatches<G, Provided, KnownKeys<Provided>>
            | Missing<G, NotFound<G, Exact<RequiredKeys<Provided>>>>
      : Field<Want, 'problem'>;

// A plain `string` may be a reference whose literal type was lost on the way.
type ArgumentMismatch<G extends TypeGraph, Want extends Explicit> = unknown extends Want['expected']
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

// If `orders` takes a type that has the key `orders`, that type is probably shared by many services. Its keys do not
// say which names `orders` takes.
type NameProblems<G extends TypeGraph, K, Want extends ByName, Bound> =
  IsBag<Want['parameter']> extends true
    ?
        | NameMismatches<G, Want['parameter'], Exclude<Want['names'], Want['loose'] | K>>
        | (K extends Want['names'] ? never : Missing<G, NotFound<G, RequiredNames<Want>>>)
        | CaptiveNeeds<NamesOf<G, K, Want>, Bound>
    : undefined extends Want['parameter']
      ? never
      : "needs a service of its parameter's type, and there is none";

type CaptiveNeeds<Names, Bound> = Names extends Bound ? Captive<Names> : never;

type NameMismatches<G extends TypeGraph, Parameter, Names> = Names extends keyof Parameter
  ? Fits<ValueIn<Lookup<G, Names>>, Parameter[Names]> extends true
    ? never
    : Mismatch<Mistyped<Names>, Parameter[Names], ValueIn<Lookup<G, Names>>>
  : never;

type Excused<G extends TypeGraph, Fields, Want extends ByName, Problem> = Problem extends unknown
  ? Want extends Destructured
    ? Problem
    : MayBeService<G, Want, Own<Fields>> extends true
      ? never
      : Problem
  : never;
