// The facts that follow from one definition alone, such as its role and its own type.

import type { Field, Same } from '../public/tools.ts';
import type { DrivenRecord, Tag } from '../public/vocabulary.ts';
import type { InputOf, InstanceOf, OutputOf, ResultOf } from './products.ts';

export interface NotADefinition {
  readonly factory: '~none';
}

export type RoleOf<K, Fields> = Fields extends { readonly factory: 'input' }
  ? InputRoleOf<InputTaken<Fields>, Field<Fields, 'scope', undefined>, IsOptional<Fields>>
  : Fields extends { readonly factory: 'external' }
    ? { external: K }
    : Fields extends Scoped
      ? 'scoped'
      : IsSingleton<Fields> extends true
        ? 'singleton'
        : Fields extends { readonly factory: Tag }
          ? 'shared'
          : Fields extends DrivenRecord
            ? 'singleton'
            : 'opaque';

export type Scoped = { readonly lifetime: 'scoped' } | DrivenRecord<'transaction'>;

export type Built = { readonly factory: 'class' | 'function' | 'service' };

export type IsSingleton<Fields> = Fields extends Built
  ? Field<Fields, 'lifetime', undefined> extends 'singleton' | undefined
    ? true
    : false
  : false;

type InputRoleOf<Taken, Scope, Optional> = [Taken] extends [unknown]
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

/**
 * True for the keys of a usual definition: a class or a function with no option that names anything. The compiler
 * answers once for each set of keys.
 */
export type IsUsual<Keys> =
  Same<Exclude<Keys, 'factory' | 'lifetime' | 'scope' | 'eager' | 'dynamic' | '~check'>> extends
    | Same<'class' | '~service'>
    | Same<'function' | '~service'>
    ? true
    : false;
