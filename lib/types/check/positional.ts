// Whether a lone parameter is one service, or an object of services.
import type { Draft } from '../model/drafts.ts';
import type { Fits, IsBag } from '../model/fits.ts';
import type { At } from '../model/nodes.ts';
import type { ByName } from '../model/wants.ts';
import type { Field, IsNever, KnownKeys, Same } from '../public/tools.ts';
import type { ServiceOf, TypeGraph } from './graph.ts';

/**
 * `(db: Db)` and `({ db }: Deps)` look alike to the compiler, so a parameter passes if some service could be it.
 * `Self` is the service that has the parameter.
 */
export type MayBeService<G extends TypeGraph, Want extends ByName, Self> = G['strict'] extends true
  ? IsService<G, Want['parameter'], Self>
  : IsAmong<Want['parameter'], Exactly<G, G['entries']>> extends true
    ? true
    : IsNever<Candidates<G, G['entries'], Want>> extends true
      ? false
      : true;

// A service cannot be its own parameter. A type that cannot be destructured has no names to check, so any service that
// fits it will do.
type IsService<G extends TypeGraph, Parameter, Self> =
  IsAmong<Parameter, KnownServices<G>> extends true
    ? Same<Parameter> extends Same<Self>
      ? IsSeveral<KeysOfType<G['services'], Parameter>>
      : true
    : IsBag<Parameter> extends true
      ? false
      : IsNever<G['open'] | Fitting<KnownServices<G>, Parameter>> extends true
        ? false
        : true;

/** The `Same` of each service that is neither `any` nor `unknown`. */
type KnownServices<G extends TypeGraph> = Typed<Exactly<G, G['entries']>> | KnownIn<G['stated']>;

type KnownIn<Stated> = Typed<At<{ [K in keyof Stated]-?: Same<Stated[K]> }, KnownKeys<Stated>>>;

type Typed<Each> = Each extends Same<infer Service> ? (unknown extends Service ? never : Each) : never;

type Fitting<Each, Parameter> =
  Each extends Same<infer Service> ? (Fits<Service, Parameter> extends true ? Each : never) : never;

type KeysOfType<Provided, Type> = keyof {
  [K in keyof Provided as unknown extends Provided[K]
    ? never
    : Same<Provided[K]> extends Same<Type>
      ? K
      : never]: 0;
};

type IsSeveral<Keys, One = Keys> = One extends unknown ? ([Keys] extends [One] ? false : true) : never;

type IsAmong<Parameter, Services> = Same<Parameter> extends Services ? true : false;

type Exactly<G extends TypeGraph, Each> = Each extends unknown
  ? Distinct<ServiceOf<G, Each>, NamesTakenBy<Each>>
  : never;

type Distinct<Service, Names> = keyof Service extends Names ? never : Same<Service>;

type Candidates<G extends TypeGraph, Each, Want extends ByName> = Each extends unknown
  ? unknown extends ServiceOf<G, Each>
    ? LooksPositional<Want, G['names']>
    : Fits<ServiceOf<G, Each>, Want['parameter']> extends true
      ? Unrelated<Want, keyof ServiceOf<G, Each>, NamesTakenBy<Each>>
      : never
  : never;

// A service of unknown type could be any parameter, but not likely one whose properties name other services.
type LooksPositional<Want extends ByName, Names> =
  IsBag<Want['parameter']> extends false
    ? true
    : IsNever<Extract<Want['names'], Names>> extends true
      ? true
      : never;

// A service that takes `{ db }` and keeps it as `this.db` has the parameter's type only by accident.
type Unrelated<Want extends ByName, Members, Names> =
  IsBag<Want['parameter']> extends false
    ? true
    : Extract<Want['names'], Members> extends Names
      ? never
      : true;

type NamesTakenBy<Each> = Each extends Draft
  ? Field<Extract<Each['held'] | Each['passed'], ByName>, 'names'>
  : Field<Each, 'holds'> | Field<Each, 'passes'>;
