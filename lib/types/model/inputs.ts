// The inputs that a scope takes.
import type { Key } from '../../values/plain.ts';
import type { Container, Declaration } from '../public/container.ts';
import type { Exact, Flat, IsNever, Word } from '../public/tools.ts';
import type { DeclaredNodes, InputRole, NodesOf, TypeEntry } from './nodes.ts';
import type { Every, Holder } from './parts.ts';

/** `undefined` stands for unnamed scopes. */
export type ScopeName = string | undefined;

type InputNode = TypeEntry & { role: InputRole };

// A name that is only known to be a `string` may be any name, on either side.
type For<Each, Name> = Each extends InputNode
  ? [Extract<Name, Each['role']['scope']> | Extract<Each['role']['scope'], Name>] extends [never]
    ? never
    : Each
  : never;

type DemandedKeys<Each, Name, Given> = Each extends InputNode & { role: { optional: false } }
  ? Each['key'] extends Given
    ? never
    : [Name, Each['role']['scope']] extends [Each['role']['scope'], Exact<Name> | undefined]
      ? Each['key']
      : never
  : never;

type GivenTo<Of> = Of extends Container<unknown, unknown, infer Given> ? Given : never;
type DemandedBy<Of, Name> = DemandedKeys<InputsIn<Of>, Name, GivenTo<Of>>;

// A declared container need not list its other services to know its inputs.
type InputsIn<Of> =
  Of extends Container<infer Provided, infer Nodes>
    ? Nodes extends Declaration
      ? DeclaredNodes<Provided, Nodes['inputs'], never>
      : NodesOf<Provided, Nodes>
    : never;

/**
 * The inputs that a scope may take besides the known ones. A declared container lists only the inputs of unnamed
 * scopes, so a named scope may take any of its services.
 */
type UnlistedInputs<Of, Name> =
  Of extends Container<infer Provided, infer Nodes>
    ? [Nodes, Name] extends [Declaration, string]
      ? Partial<Provided>
      : Unseen<InputsIn<Of>>
    : never;

type Unseen<Entries> =
  IsNever<Extract<Entries, { role: 'opaque' }>> extends true ? unknown : { [key: Key]: unknown };

// Modules may each declare one input, and the value must then suit them all.
type InputValue<Nodes, K> = Every<
  Nodes extends InputNode & { key: K } ? Holder<Nodes['role']['input']> : never
>;

type InputsOf<Nodes extends InputNode, Required extends Key> = Flat<
  { [K in Required]: InputValue<Nodes, K> } & {
    [K in Exclude<Nodes['key'], Required>]?: InputValue<Nodes, K> | undefined;
  }
>;

/**
 * The inputs that `createScope` takes for a container: those declared for scopes called `Name`, or for unnamed ones. An
 * input is optional if it was declared so, or if an enclosing scope has it.
 */
export type Inputs<Of extends Container, Name extends ScopeName = undefined> = InputsOf<
  For<InputsIn<Of>, Name>,
  DemandedBy<Of, Name>
> &
  UnlistedInputs<Of, Name>;

/** The inputs of a request's scope, which takes those of unnamed scopes even if it has a name. */
export type RequestInputs<Of extends Container, Name extends ScopeName> = [Name] extends [undefined]
  ? Inputs<Of>
  : Inputs<Of, Name> & Inputs<Of>;

/** The inputs of a handler that is defined among `Entries`. Any service that is only `Stated` may be an input too. */
export type HandlerInputs<Entries, Stated, Name> = unknown extends Stated
  ? Listed<Entries, Name> & Unseen<Entries>
  : // Beside an empty object, the compiler would no longer refuse inputs of which no key is declared.
    (IsNever<For<Entries, Name>> extends true ? unknown : Listed<Entries, Name>) & Partial<Stated>;

type Listed<Entries, Name> = InputsOf<For<Entries, Name>, DemandedKeys<Entries, Name, never>>;

type ScopeWord<Name> = Name extends string ? `a ${Name} scope` : 'an unnamed scope';

type Forgotten<Of, Name, Keys> =
  `${ScopeWord<Name>} needs the input ${Word<Exclude<DemandedBy<Of, Name>, Keys>>}, which is not given`;

/** The inputs to a scope, of which `Keys` are given, or an error sentence if one is forgotten. */
export type ScopeInputs<
  Of extends Container,
  Name extends ScopeName,
  Keys extends PropertyKey,
> = CheckedInputs<Inputs<Of, Name>, Name, Keys, Forgotten<Of, Name, Keys>>;

/** The same for `withScope`. A named scope that is given one input of unnamed scopes takes them all. */
export type WorkInputs<Of extends Container, Name extends ScopeName, Keys extends PropertyKey> =
  IsNever<Extract<Keys, UnnamedOnly<Of, Name>>> extends true
    ? ScopeInputs<Of, Name, Keys>
    : CheckedInputs<
        Inputs<Of, Name> & Inputs<Of>,
        Name,
        Keys,
        | Forgotten<Of, Name, Keys>
        | `${ScopeWord<Name>} that is given ${Word<Extract<Keys, UnnamedOnly<Of, Name>>>} also needs the input ${Word<Exclude<DemandedBy<Of, undefined>, Keys>>}`
      >;

type UnnamedOnly<Of, Name> = Exclude<For<InputsIn<Of>, undefined>['key'], For<InputsIn<Of>, Name>['key']>;

type CheckedInputs<Allowed, Name, Keys extends PropertyKey, Sentence> = [Sentence] extends [never]
  ? { readonly [K in Keys]?: unknown } & NoInfer<
      Allowed & {
        readonly [K in Exclude<
          Exact<Keys>,
          keyof Allowed
        >]: `${Word<K>} is not an input of ${ScopeWord<Name>}`;
      }
    >
  : NoInfer<Sentence>;

/** `Of` if its unnamed scopes need no inputs, and otherwise an error sentence. */
export type NeedsNoInputs<Of> = [Forgotten<Of, undefined, never>] extends [never]
  ? Of
  : NoInfer<Forgotten<Of, undefined, never>>;

/** `undefined` if a scope called `Name` needs no inputs. */
export type NoInputs<Of, Name> = IsNever<DemandedBy<Of, Name>> extends true ? undefined : never;

/** A scope of `Of` that was given the inputs `Keys`. */
export type ScopeOf<Of, Keys> =
  Of extends Container<infer Provided, infer Nodes, infer Given>
    ? Container<Provided, Nodes, Given | Keys>
    : never;
