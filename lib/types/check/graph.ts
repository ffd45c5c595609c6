// Looks up names, and works out the services whose type depends on others.
import type { Accessor } from '../../needs/types.ts';
import type { Key } from '../../values/plain.ts';
import type { Injections, ObjectOf, Undeclared, With } from '../model/injection.ts';
import type { HandlerInputs } from '../model/inputs.ts';
import type { At, Index, OpenKeys, StrictNode, TypeEntry, Visible, VisibleKeys } from '../model/nodes.ts';
import type {
  ArrayOf,
  FactoryOf,
  FromPairs,
  HandlerOf,
  LazyOf,
  ListOf,
  PairOf,
  RegistryOf,
} from '../model/parts.ts';
import type { Follow, FoundType, NameIn, ValueIn } from '../model/paths.ts';
import type { BaseOf, DataOf } from '../model/products.ts';
import type { InputService, Own } from '../model/records.ts';
import type { Nested } from '../model/targets.ts';
import type {
  AnyClass,
  Depth,
  Exact,
  Field,
  IsNever,
  KnownKeys,
  Less,
  Or,
  ValuesOf,
} from '../public/tools.ts';
import type { Dependent, Described, Reference } from '../public/vocabulary.ts';

/**
 * Nodes and drafts, indexed, beside the services that are `Stated` in an interface and have no node. The members of
 * an interface are computed once, however many checks read them.
 */
export interface GraphOf<Entries, Stated = unknown> {
  entries: Extract<Entries, Visible | { seen: 'unnamed' }>;
  stated: Stated;
  table: Index<Extract<Entries, Visible>> & { [K in keyof Stated]-?: { service: Stated[K] } };
  services: { [Each in Entries as VisibleKeys<Each>]: ServiceOf<GraphOf<Entries, Stated>, Each> } & Stated;
  names: VisibleKeys<Entries> | KnownKeys<Stated>;
  hidden: Extract<Entries, TypeEntry & { seen: 'hidden' }>['key'];
  open: OpenKeys<Entries> | Exclude<keyof Stated, KnownKeys<Stated>>;
  strict: StrictNode extends Entries ? true : false;
}

export interface TypeGraph {
  entries: unknown;
  stated: unknown;
  table: unknown;
  services: unknown;
  names: unknown;
  hidden: unknown;
  open: unknown;
  strict: boolean;
}

/** The type that a name or a dotted path gives. */
export type Lookup<G extends TypeGraph, Text, Left extends Depth = 5> = Left extends 0
  ? FoundType
  : Text extends Exact<Text>
    ? Or<LookupIn<G, NameIn<Text, G['names']>, Text, Less[Left]>, Text extends G['open'] ? FoundType : never>
    : FoundType;

type LookupIn<G extends TypeGraph, Name, Text, Left extends Depth> = Name extends Key
  ? Follow<ServiceOf<G, At<G['table'], Name>, Left>, Name, Text>
  : never;

export type ServiceOf<G extends TypeGraph, Each, Left extends Depth = 5> = Each extends unknown
  ? 'service' extends keyof Each
    ? Each['service']
    : Product<G, Field<Each, 'record'>, Left>
  : never;

/** The type of the service that a record defines. */
export type Product<G extends TypeGraph, Fields, Left extends Depth = 5> = Fields extends Dependent
  ? '~port' extends keyof Fields
    ? Own<Fields>
    : DerivedByTag<G, Fields, Left>[Fields['factory']]
  : Fields extends { readonly factory: 'input' }
    ? InputService<Fields>
    : Own<Fields>;

interface DerivedByTag<G extends TypeGraph, Fields, Left extends Depth> {
  alias: Passed<G, Field<Fields, 'ref'>, Left>;
  data: CheckedData<Field<Fields, 'schema', undefined>, Filled<G, Field<Fields, 'data', unknown>, Left>>;
  service: InjectedObject<G, Fields, Left>;
  factory: FactoryOf<InjectedObject<G, Fields, Left>>;
  list: ListOf<Item<G, ValuesOf<Field<Fields, 'items'>>, Left>>;
  registry: RegistryOf<Pairs<G, Field<Fields, 'items'>, keyof Field<Fields, 'items'>, Left>>;
  choice: Item<G, ValuesOf<Field<Fields, 'items'>>, Left>;
  handler: HandlerOf<
    HandlerInputs<G['entries'], G['stated'], Field<Fields, 'scope', undefined>>,
    Field<Fields, '~result'>
  >;
}

type CheckedData<Check, Data> = Check extends undefined ? Data : DataOf<Check, Data>;

type Pairs<G extends TypeGraph, Items, K, Left extends Depth> = K extends keyof Items
  ? PairOf<K, Item<G, Items[K], Left>>
  : never;

type Item<G extends TypeGraph, Written, Left extends Depth> = Written extends AnyClass
  ? BaseOf<Written>
  : Passed<G, Written, Left>;

/** The type that an entry of `args`, `dependencies` or `items` gives. */
export type Passed<G extends TypeGraph, Written, Left extends Depth = 5> = unknown extends Written
  ? Written
  : Written extends `#${infer Text}`
    ? Text extends `#${string}`
      ? Text
      : ValueIn<Lookup<G, Text, Left>>
    : Written extends Described
      ? Product<G, Written, Left>
      : Filled<G, Written, Left>;

/** A value with the references inside it replaced. Here a string is only text. */
type Filled<G extends TypeGraph, Written, Left extends Depth> = unknown extends Written
  ? Written
  : Written extends Reference<infer Form>
    ? Referred<G, Form, Left>
    : IsNever<Nested<Written>> extends true
      ? Written
      : Written extends readonly unknown[]
        ? { [K in keyof Written]: Filled<G, Written[K], Left> }
        : FromPairs<FilledPairs<G, Written, keyof Written, Left>>;

type FilledPairs<G extends TypeGraph, Written, K, Left extends Depth> = K extends keyof Written
  ? PairOf<K, Filled<G, Written[K], Left>>
  : never;

type Referred<G extends TypeGraph, Form, Left extends Depth> = Form extends { ref: infer Text }
  ? ValueIn<Lookup<G, Text, Left>>
  : Form extends { lazy: infer Target }
    ? LazyOf<Passed<G, Target, Left>>
    : Form extends { optional: infer Target; fallback: infer Fallback }
      ? IsNever<Defined<G, Target, Left>> extends true
        ? Fallback
        : Passed<G, Target, Left>
      : Form extends { tagged: infer Tag }
        ? ArrayOf<ServiceOf<G, Tagged<G['entries'], Tag>, Left>>
        : Field<Form, 'literal', unknown>;

type Tagged<Each, Tag> = Each extends TypeEntry ? (Tag extends Each['tags'] ? Each : never) : never;

type Defined<G extends TypeGraph, Target, Left extends Depth> = Target extends
  | `#${infer Text}`
  | Reference<{ ref: infer Text }>
  ? Lookup<G, Text, Left>
  : Target extends Reference<{ lazy: infer Inner }>
    ? Defined<G, Inner, Left>
    : FoundType;

/** The object of a service or a factory, with the dependencies that it does not declare itself. */
type InjectedObject<
  G extends TypeGraph,
  Fields,
  Left extends Depth,
  Base = ObjectOf<Fields>,
  Given = Injections<Fields>,
> = With<Base, InjectedPairs<G, Given, Undeclared<Base, keyof Given>, Less[Left]>>;

type InjectedPairs<G extends TypeGraph, Given, K, Left extends Depth> = K extends keyof Given
  ? Given[K] extends Accessor
    ? never
    : PairOf<K, Passed<G, Given[K], Left>>
  : never;
