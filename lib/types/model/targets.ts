// The names that a reference refers to.

import type { Depth, Less, Plain, ValuesOf } from '../public/tools.ts';
import type { Described, Reference } from '../public/vocabulary.ts';
import type { TagName } from './nodes.ts';

/** The references inside arrays and plain objects. */
export type Nested<Written, Left extends Depth = 5> = unknown extends Written
  ? never
  : Written extends Reference
    ? Written
    : Left extends 0
      ? never
      : Written extends Described
        ? never
        : Written extends readonly unknown[] | Plain
          ? Nested<ValuesOf<Written>, Less[Left]>
          : never;

/** A name or path that something refers to. */
export interface ReferenceTarget<Text = unknown, IsRequired = boolean> {
  text: Text;
  required: IsRequired;
}

export type TargetsOf<Written, IsRequired = true> = Written extends `#${infer Text}`
  ? Text extends `#${string}`
    ? never
    : ReferenceTarget<Text, IsRequired>
  : TargetsIn<Nested<Written>, IsRequired>;

type TargetsIn<Marker, IsRequired> =
  Marker extends Reference<infer Form>
    ? Form extends { ref: infer Text }
      ? ReferenceTarget<Text, IsRequired>
      : Form extends { lazy: infer Inner }
        ? TargetsOf<Inner, IsRequired>
        : Form extends { optional: infer Inner }
          ? TargetsOf<Inner, false>
          : Form extends { tagged: infer Tag }
            ? ReferenceTarget<TagName<Tag>, false>
            : never
    : never;
