// Reads a record of definitions into one draft for each service.

import type { AsKey, Exact, Field, FunctionOrClass, IsNever, KnownKeys, Overlay } from '../public/tools.ts';
import type { Described, Reference, Tag } from '../public/vocabulary.ts';
import type { TypeEntry, Unnamed } from './nodes.ts';
import type { Settled } from './products.ts';
import type { IsUsual, NotADefinition, Own, RoleOf } from './records.ts';
import type { HasScopedItem, HeldBy, PassedBy, UsualWants } from './wants.ts';

/** A definition on its way into a container. `at` is the key under which the user wrote it. */
export interface Draft extends TypeEntry {
  at: PropertyKey;
  record: unknown;
  /** `held` has the wants of the definition's singleton parts, and `passed` those of its other parts. */
  held: unknown;
  passed: unknown;
}

/** A draft for each service that a record of definitions defines. */
export type DraftsOf<Written> = Written extends unknown
  ?
      | DraftsAt<Written, Extract<KnownKeys<Written>, keyof Written>>
      | (keyof Written extends Exact<keyof Written>
          ? never
          : Unnamed extends KnownKeys<Written>
            ? never
            : Drafted<Unnamed, Unnamed, Described>)
  : never;

// `At extends keyof Written ?` would list the keys again for each of them.
type DraftsAt<Written, At extends keyof Written> = At extends unknown
  ? DraftsFor<AsKey<At>, At, Written[At]>
  : never;

type DraftsFor<K, At, Fields> = Fields extends unknown
  ? IsUsual<keyof Fields> extends true
    ? At extends Unnamed
      ? Expand<K, At, Fields>
      : UsualDraft<K, At, Fields, 'lifetime' extends keyof Fields ? Fields['lifetime'] : undefined>
    : unknown extends Fields
      ? Drafted<K, At, Described>
      : Fields extends undefined
        ? never
        : Expand<K, At, Fields>
  : never;

/** The same result as `Drafted`, in far fewer steps, for a definition that passes `IsUsual`. */
interface UsualDraft<K, At, Fields, Stated> {
  key: K;
  at: At;
  record: Fields;
  service: Fields['~service' & keyof Fields];
  role: [Stated] extends ['scoped']
    ? 'scoped'
    : [Stated] extends [SingletonLifetime]
      ? 'singleton'
      : 'shared';
  tags: never;
  seen: 'public';
  held: [Stated] extends [SingletonLifetime] ? UsualWants<Fields> : never;
  passed: [Stated] extends [SingletonLifetime] ? never : UsualWants<Fields>;
}

type SingletonLifetime = 'singleton' | undefined;

// A definition has `~make` if its options are `any`, or if it is a slot of a `Wiring`. Only its service type can be
// read.
type Expand<K, At, Fields> = '~make' extends keyof Fields
  ? Drafted<K, At, Described<'~make' extends KnownKeys<Fields> ? Expected<Fields> : Own<Fields>>>
  : ByTag<K, At, Fields>;

type Expected<Fields> = Fields extends { readonly '~make'?: (services: never) => infer Result }
  ? Settled<Result>
  : never;

type ByTag<K, At, Fields> = Fields extends { readonly factory: infer Name }
  ? Name extends Tag
    ? Drafted<K, At, Fields>
    : Name extends 'set'
      ? SetDrafts<K, At, Fields>
      : Fields extends Described
        ? Drafted<K, At, Fields>
        : // A custom factory may define any names.
          Drafted<K, At, Described> | Drafted<Unnamed, At, Described>
  : Fields extends { readonly object: unknown }
    ? Drafted<K, At, Fields & { readonly factory: 'service' }>
    : Drafted<
        K,
        At,
        [keyof Fields] extends [never]
          ? Fields extends FunctionOrClass
            ? NotADefinition
            : Described
          : NotADefinition
      >;

interface Drafted<K, At, Fields> {
  key: K;
  at: At;
  record: Fields;
  role: IsNever<HasScopedItem<Fields>> extends true ? RoleOf<K, Fields> : 'scoped';
  held: HeldBy<Fields>;
  passed: PassedBy<Fields>;
  tags: Fields extends { readonly tags: readonly (infer Each)[] } ? Exact<Each> : never;
  seen: K extends `${string}${Unnamed}`
    ? 'unnamed'
    : Fields extends { readonly private: true }
      ? 'private'
      : 'public';
}

type SetDrafts<K, At, Fields, Items = ItemsByName<Field<Fields, 'items'>>> =
  | ItemDrafts<K, At, Omit<Fields, 'items' | '~service'>, Items, keyof Items>
  | GroupDraft<Field<Fields, 'list'>, At, 'list', ItemReferences<K, Items>, Field<Fields, 'private', false>>
  | GroupDraft<
      Field<Fields, 'registry'>,
      At,
      'registry',
      ItemReferences<K, Items>,
      Field<Fields, 'private', false>
    >;

type ItemsByName<Items> = Items extends readonly (infer Item)[]
  ? { [Each in Item as Field<Each, 'name'> & string]: Each }
  : Items;

type ItemKey<K, Name> = `${K & string}.${Name & (string | number)}`;

type ItemReferences<K, Items> = { [Name in keyof Items]: Reference<{ ref: ItemKey<K, Name> }> };

type ItemDrafts<K, At, Defaults, Items, Name> = Name extends keyof Items
  ? [Exact<Name>] extends [never]
    ? Drafted<ItemKey<K, Unnamed>, At, { readonly factory: 'value' }>
    : Drafted<ItemKey<K, Name>, At, ItemRecord<Defaults, Items[Name]>>
  : never;

type ItemRecord<Defaults, Item> = Overlay<
  Overlay<Defaults, Item>,
  {
    readonly factory: 'service';
    readonly dependencies: Overlay<
      Field<Defaults, 'dependencies', unknown>,
      Field<Item, 'dependencies', unknown>
    >;
    readonly need: Field<Defaults, 'need', unknown> & Field<Item, 'need', unknown>;
  }
>;

type GroupDraft<Name, At, Kind, Items, IsPrivate> = Name extends string
  ? Drafted<
      [Exact<Name>] extends [never] ? Unnamed : Name,
      At,
      { readonly factory: Kind; readonly items: Items; readonly private: IsPrivate }
    >
  : never;
