// The properties that `asService` and `asFactory` add to an object.
import type { Schema } from '../../schemas/types.ts';
import type { Exact, Field, Flat, Overlay, Plain } from '../public/tools.ts';
import type { Reference } from '../public/vocabulary.ts';
import type { FromPairs, Pair } from './parts.ts';
import type { BaseOf } from './products.ts';

/** The object of a service or a factory, before anything is injected. */
export type ObjectOf<Fields> = BaseOf<Field<Fields, 'object', unknown>, Field<Fields, 'singleton', false>>;

/** The injected properties, written as entries of `dependencies`. */
export type Injections<
  Fields,
  Needs = Overlay<NeedsIn<Field<Fields, 'object', unknown>>, NeedsIn<Fields>>,
  Given = Field<Fields, 'dependencies', unknown>,
> = {
  [K in keyof Needs | keyof Given as 'property' extends keyof Field<Needs, K, unknown> ? never : K]: Field<
    Needs,
    K,
    unknown
  > extends
    | Schema<unknown, infer Output>
    | { readonly value: Schema<unknown, infer Output>; readonly proxy?: undefined }
    ? Reference<{ literal: Output }>
    : Field<Given, K, Reference<{ ref: K }>>;
};

type NeedsIn<Holder> = Holder extends { readonly need: infer Needs extends Plain } ? Needs : unknown;

// A property that is only ever `null` or `undefined` is a placeholder, and declares no type.
export type Undeclared<Base, K> = K extends keyof Base
  ? Base[K] extends null | undefined
    ? K
    : never
  : Exact<K>;

export type With<Base, Each extends Pair> = [Each] extends [never]
  ? Base
  : Base extends Plain
    ? Flat<Omit<Base, Each['key']> & FromPairs<Each>>
    : [keyof Base & Each['key']] extends [never]
      ? Base & FromPairs<Each>
      : Omit<Base, Each['key']> & FromPairs<Each>;
