// Wants: the demands that a definition makes of the other services.
import type { Accessor } from '../../needs/types.ts';
import type { Container } from '../public/container.ts';
import type { NotAService } from '../public/hints.ts';
import type { AnyClass, Exact, Field, Plain, ValuesOf, Word } from '../public/tools.ts';
import type { Described, DrivenRecord, Reference, Tag } from '../public/vocabulary.ts';
import type { IsBag } from './fits.ts';
import type { ObjectOf } from './injection.ts';
import type { BaseOf, InstanceOf, ResultOf } from './products.ts';
import type { Built, IsSingleton, NotADefinition, Scoped } from './records.ts';
import type { Nested } from './targets.ts';

/** A reference or value that must give `Expected`. */
export interface Explicit<Written = unknown, Expected = unknown, Place = string> {
  written: Written;
  expected: Expected;
  place: Place;
}

/** A lone parameter. Its `names` are found by name; those in `loose` have a need, which may default or convert. */
export interface ByName<Parameter = unknown, Names = unknown, Loose = unknown> {
  parameter: Parameter;
  names: Names;
  loose: Loose;
}

/** A parameter that is an object of services for certain. */
export interface Destructured<Parameter = unknown, Names = unknown, Loose = unknown>
  extends ByName<Parameter, Names, Loose> {
  destructured: true;
}

/** The services that `asContainer` promises. It holds none of them. */
export interface Promised<Provided = unknown> {
  promised: Provided;
}

/** A problem that a definition has by itself, whatever else is defined. */
interface OwnProblem<Text = string> {
  problem: Text;
}

/** The wants of a definition's singleton parts. `PassedBy` gives those of its other parts. */
export type HeldBy<Fields> = Fields extends Built
  ? IsSingleton<Fields> extends true
    ? BuildWants<Fields>
    : never
  : Fields extends GroupRecord
    ? HeldBy<ItemRecords<ValuesOf<Field<Fields, 'items'>>>>
    : Fields extends DrivenRecord<'task'>
      ? DrivenWants<Fields>
      : never;

export type PassedBy<Fields> = Fields extends Built
  ? IsSingleton<Fields> extends true
    ? never
    : BuildWants<Fields>
  : Fields extends GroupRecord
    ? PassedBy<ItemRecords<ValuesOf<Field<Fields, 'items'>>>> | Loose<Field<Fields, 'ref'>>
    : Fields extends { readonly factory: 'alias'; readonly ref: infer Written }
      ? Loose<Written>
      : Fields extends { readonly factory: 'data'; readonly data: infer Data }
        ? Loose<Nested<Data>>
        : Fields extends { readonly factory: 'factory' }
          ? Properties<Fields>
          : Fields extends { readonly factory: 'container'; readonly '~service': Container<infer Provided> }
            ? Promised<Provided>
            : Fields extends NotADefinition
              ? OwnProblem<'is not a definition: wrap it in asValue, asClass or asFunction'>
              : Fields extends DrivenRecord<'transaction' | 'handler'>
                ? DrivenWants<Fields> | Strays<Field<Fields, '~result'>>
                : Fields extends { readonly factory: Tag; readonly commit: NonNullable<unknown> }
                  ? OwnProblem<'has a commit step, but is not a class or a function'>
                  : never;

/** `true` if the definition is scoped or has an item that is, and otherwise `never`. */
export type HasScopedItem<Fields> = Fields extends GroupRecord
  ? HasScopedItem<ItemRecords<ValuesOf<Field<Fields, 'items'>>>>
  : Fields extends Scoped
    ? true
    : never;

type GroupRecord = { readonly factory: 'list' | 'registry' | 'choice' };
type Loose<Written> = Written extends unknown ? Explicit<Written> : never;

type ItemRecords<Written> = unknown extends Written
  ? never
  : Written extends Described
    ? Written
    : Written extends AnyClass
      ? 'need' extends keyof BaseOf<Written>
        ? never
        : { readonly factory: 'class'; readonly class: Written }
      : { readonly factory: 'alias'; readonly ref: Written };

/** The wants of a class or a function that has no `args`, `dependencies` or other option with names in it. */
export type UsualWants<Fields> = 'class' extends keyof Fields
  ? ByConvention<Fields['class']>
  : ByConvention<Field<Fields, 'function'>> | Strays<Field<Fields, '~service'>>;

type ByConvention<Make> = 'need' extends keyof Make
  ? Convention<LoneParameter<ParametersOf<Make>>, unknown, keyof Make['need']>
  : NamedWants<LoneParameter<ParametersOf<Make>>>;

type NamedWants<Parameter> = unknown extends Parameter
  ? never
  : ByName<Parameter, Exact<keyof Parameter>, never>;

type BuildWants<Fields> = Fields extends { readonly factory: 'service' }
  ? Properties<Fields> | MethodWants<Fields, ObjectOf<Fields>>
  :
      | CallWants<Fields, Field<Fields, 'class'> | Field<Fields, 'function'>>
      | MethodWants<Fields, BuiltInstance<Fields>>;

// Not `Own`: after `provides`, a method may be one that the service's type leaves out.
type BuiltInstance<Fields> = Fields extends { readonly class: infer Class }
  ? InstanceOf<Class>
  : ResultOf<Field<Fields, 'function', unknown>>;

type CallWants<
  Fields,
  Make,
  Needed = keyof Field<Make, 'need', unknown> | keyof Field<Fields, 'need', unknown>,
> = 'args' extends keyof Fields
  ? Arguments<Fields['args'], [Needed] extends [never] ? ParametersOf<Make> : unknown[], 'args'>
  :
      | Convention<LoneParameter<ParametersOf<Make>>, Field<Fields, 'dependencies', unknown>, Needed>
      | (Fields extends { readonly factory: 'function' } ? Strays<ResultOf<Make>> : never);

type DrivenWants<
  Fields extends DrivenRecord,
  Taken = Fields['~takes'],
  Given = Field<Fields, 'dependencies', unknown>,
  Needed = keyof Field<Fields, 'need', unknown>,
> =
  | Dependencies<Given, keyof Given, Taken, Needed>
  | (unknown extends Taken
      ? never
      : IsBag<Taken> extends true
        ? Destructured<Taken, Exclude<Exact<keyof Taken>, keyof Given>, Needed>
        : OwnProblem<'must take an object of services as its first parameter'>);

// A factory with no annotation gets `NotAService` for an unknown name. Any use of that fails to compile, except
// returning it, so the result is checked here.
type Strays<Result> = true extends
  | IsStray<Result>
  | (Result extends Plain ? IsStray<Result[keyof Result]> : never)
  ? OwnProblem<'needs a name that the compiler does not know'>
  : never;

type IsStray<Value> = unknown extends Value ? false : Value extends NotAService ? true : false;

// The parameter type of a factory with no annotation came from `WritableFor`. It sets no demand on `args` or
// `dependencies`.
type Asked<Expected> = true extends IsStray<Field<Expected, '~any name', Expected>> ? unknown : Expected;

/** A definition may stand where a reference does, and then has wants of its own. */
type Supplied<Written, Expected, Place> =
  | Explicit<Written, Asked<Expected>, Place>
  | (unknown extends Written
      ? never
      : Written extends Described
        ? HeldBy<Written> | PassedBy<Written>
        : never);

// Inference reads the last overload only, so an overloaded function is taken to accept anything.
type ParametersOf<Make> = Make extends {
  new (...args: infer First): unknown;
  new (...args: infer Last): unknown;
}
  ? IfSame<First, Last>
  : Make extends { (...args: infer First): unknown; (...args: infer Last): unknown }
    ? IfSame<First, Last>
    : unknown[];

type IfSame<First, Last> = [First, Last] extends [Last, First] ? Last : unknown[];

type LoneParameter<Parameters> = Parameters extends [infer Only]
  ? Only
  : Parameters extends [(infer Only extends Plain)?]
    ? Parameters extends []
      ? unknown
      : Partial<Only>
    : unknown;

// In `(db: Db)` with `dependencies: { db }`, `Db` has no key `db`. So `db` names the parameter itself, and the
// parameter is not destructured.
type Convention<Parameter, Given, Needed> =
  | Dependencies<Given, keyof Given, Parameter, Needed>
  | (unknown extends Parameter
      ? never
      : keyof Given | Needed extends keyof Parameter
        ? ByName<Parameter, Exclude<Exact<keyof Parameter>, keyof Given>, Needed>
        : never);

type Dependencies<Given, K, Target, Needed> = K extends keyof Given
  ? Given[K] extends Accessor
    ? never
    : Supplied<Given[K], K extends Needed ? unknown : Field<Target, K, unknown>, `dependencies.${Word<K>}`>
  : never;

// Needs may be declared out of the compiler's sight, and may convert a dependency or inject it elsewhere.
type Properties<
  Fields,
  Source = Field<Fields, 'object', unknown>,
  Given = Field<Fields, 'dependencies', unknown>,
> = Dependencies<
  Given,
  keyof Given,
  Source extends AnyClass
    ? 'need' extends keyof Source | keyof BaseOf<Source>
      ? unknown
      : DeclaredProperties<BaseOf<Source>, Given>
    : unknown,
  keyof Field<Fields, 'need', unknown>
>;

// These options are not inferred as constants, so only a reference has a type exact enough to check.
type DeclaredProperties<Instance, Given> = {
  [K in keyof Instance as Field<Given, K> extends `#${string}` | Reference ? K : never]: Instance[K] extends
    | null
    | undefined
    ? unknown
    : Instance[K];
};

type MethodWants<Fields, Instance> =
  Calls<Fields, Instance> | Misnamed<Exact<MethodsIn<Fields>>, Instance> | Uncommittable<Fields>;

type Uncommittable<Fields> = Fields extends { readonly commit: NonNullable<unknown> }
  ? 'lifetime' extends keyof Fields
    ? 'scoped' extends Fields['lifetime']
      ? never
      : OwnProblem<'has a commit step, but is not scoped'>
    : OwnProblem<LacksLifetime>
  : never;

export type LacksLifetime = 'has a commit step, but is a singleton: add lifetime: scoped';

// A helper checks its own options, but not those of a set's items, of hand-written records or of `withDefaults`.
type MethodsIn<Fields> =
  | Field<Fields, 'init'>
  | Field<Fields, 'commit'>
  | Field<Fields, 'dispose'>
  | Field<ValuesOf<Field<Fields, 'calls', []>>, 'method'>;

type Misnamed<Name, Instance> = unknown extends Instance
  ? never
  : Name extends keyof NonNullable<Instance>
    ? never
    : OwnProblem<`has no method ${Word<Name>}`>;

type Calls<Fields, Instance> = Fields extends { readonly calls: readonly (infer Each)[] }
  ? Each extends { readonly method: infer Name }
    ? Arguments<Field<Each, 'args', []>, ParametersOf<Field<Instance, Name, unknown>>, `${Word<Name>}'s args`>
    : never
  : never;

type Arguments<Written, Parameters, Place extends string> = Written extends readonly unknown[]
  ? Parameters extends readonly unknown[]
    ?
        | ValuesOf<{
            [I in keyof Written]: Supplied<Written[I], ParameterAt<Parameters, I>, `${Place}[${Word<I>}]`>;
          }>
        | (IsShort<Written, Parameters> extends true ? OwnProblem<`has too few ${Place}`> : never)
    : never
  : never;

type ParameterAt<Parameters extends readonly unknown[], I> = I extends `${infer Index extends number}`
  ? I extends keyof Parameters
    ? Parameters[I]
    : number extends Parameters['length']
      ? Parameters[Index]
      : unknown
  : unknown;

type IsShort<Written extends readonly unknown[], Parameters> = `${Written['length']}` extends keyof Parameters
  ? undefined extends Parameters[`${Written['length']}`]
    ? false
    : true
  : false;
