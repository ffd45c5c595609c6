import type { Draft } from './drafts.ts';
import type { Fits, IsBag } from './fits.ts';
import type { Graph, ServiceOf } from './graph.ts';
import type { Field, IsNever } from './tools.ts';
import type { ByName, HeldBy, PassedBy } from './wants.ts';

/** `(db: Db)` and `({ db }: Deps)` look alike to the compiler, so a parameter passes if some service could be it. */
export type MayBeService<G extends Graph, Want extends ByName> =
  IsAmong<Want['parameter'], Exactly<G, G['entries']>> extends true
    ? true
    : IsNever<Candidates<G, G['entries'], Want>> extends true
      ? false
      : true;

// The usual case is a service of the very same type, which the compiler finds in a union without a search.
interface Same<in out Service> {
  same(service: Service): Service;
}

type IsAmong<Parameter, Services> = Same<Parameter> extends Services ? true : false;

type Exactly<G extends Graph, Each> = Each extends unknown
  ? Distinct<ServiceOf<G, Each>, Taken<Each>>
  : never;

type Distinct<Service, Names> = keyof Service extends Names ? never : Same<Service>;

type Candidates<G extends Graph, Each, Want extends ByName> = Each extends unknown
  ? unknown extends ServiceOf<G, Each>
    ? LooksPositional<Want, G['names']>
    : Fits<ServiceOf<G, Each>, Want['parameter']> extends true
      ? Unrelated<Want, keyof ServiceOf<G, Each>, Taken<Each>>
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

type Taken<Each> = Each extends Draft
  ? Field<Extract<HeldBy<Each['record']> | PassedBy<Each['record']>, ByName>, 'names'>
  : Field<Each, 'holds'> | Field<Each, 'passes'>;
