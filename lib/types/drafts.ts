// Reads a record of definitions into one draft for each service.
import type { Entry, Unnamed } from './nodes.ts';
import type { InputOf, InstanceOf, OutputOf, ResultOf, Settled } from './products.ts';
import type { AsKey, Callable, Exact, Field, KnownKeys, Overlay } from './tools.ts';
import type { Described, Reference, Tag } from './vocabulary.ts';

/** A definition on its way into a container. `at` is the key under which the user wrote it. */
export interface Draft extends Entry {
  at: PropertyKey;
  record: unknown;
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
  ? unknown extends Written[At]
    ? Drafted<AsKey<At>, At, Described>
    : Expand<AsKey<At>, At, Exclude<Written[At], undefined>>
  : never;

// Options of type `any`, or an entry of a `Wiring`, leave nothing to read but the service.
type Expand<K, At, Fields> = string extends keyof Fields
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
          ? Fields extends Callable
            ? NotADefinition
            : Described
          : NotADefinition
      >;

export interface NotADefinition {
  readonly factory: '~none';
}

interface Drafted<K, At, Fields> {
  key: K;
  at: At;
  record: Fields;
  role: RoleOf<K, Fields>;
  tags: Fields extends { readonly tags: readonly (infer Each)[] } ? Exact<Each> : never;
  seen: K extends `${string}${Unnamed}`
    ? 'unnamed'
    : Fields extends { readonly private: true }
      ? 'private'
      : 'public';
}

type RoleOf<K, Fields> = Fields extends { readonly factory: 'input' }
  ? InputRole<InputTaken<Fields>, Field<Fields, 'scope', undefined>, IsOptional<Fields>>
  : Fields extends { readonly factory: 'external' }
    ? { external: K }
    : Fields extends { readonly lifetime: 'scoped' }
      ? 'scoped'
      : IsSingleton<Fields> extends true
        ? 'singleton'
        : Fields extends { readonly factory: Tag }
          ? 'shared'
          : 'opaque';

export type Built = { readonly factory: 'class' | 'function' | 'service' };

export type IsSingleton<Fields> = Fields extends Built
  ? Field<Fields, 'lifetime', undefined> extends 'singleton' | undefined
    ? true
    : false
  : false;

type InputRole<Taken, Scope, Optional> = [Taken] extends [unknown]
  ? { input: Taken; scope: Scope; optional: Optional }
  : never;

type IsOptional<Fields> = true extends Field<Fields, 'optional'> ? true : false;

type InputTaken<Fields> = Fields extends { readonly schema: infer Check } ? InputOf<Check> : Own<Fields>;

/** The type of a service that depends on no other's. */
export type Own<Fields> = Fields extends { readonly '~service': infer Service }
  ? Service
  : Fields extends { readonly class: infer Class }
    ? InstanceOf<Class>
    : Fields extends { readonly function: infer Make }
      ? ResultOf<Make>
      : Fields extends { readonly schema: infer Check }
        ? OutputOf<Check>
        : Field<Fields, 'value', unknown>;

/** A schema that takes `undefined` decides what an absent input becomes. */
export type InputService<Fields> =
  IsOptional<Fields> extends true
    ? Own<Fields> | (undefined extends InputTaken<Fields> ? never : undefined)
    : Own<Fields>;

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
