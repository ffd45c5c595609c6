// The options of the functions that make containers.
import type { Proxies } from '../../needs/types.ts';
import type { LiteralSchema, Schema, SchemaMap } from '../../schemas/types.ts';
import type { Key } from '../../values/plain.ts';

/** The argument of `onEvent`. */
export interface ContainerEvent {
  readonly type: 'built' | 'failed' | 'disposed';
  readonly key: Key;
  /** How long the step took, in milliseconds. */
  readonly ms: number;
  /** The name of the scope in which the event happened, if that scope has a name. */
  readonly scope?: string;
  /** Only for `failed`: the step that failed. */
  readonly step?: 'build' | 'commit' | 'dispose';
  /** Only for `failed`: the value that was thrown. */
  readonly error?: unknown;
}

/** A kind of definition of your own, used by writing its name as a record's `factory`. */
export interface CustomFactory<Options = unknown> {
  /** Checks each record. `create` gets its output. */
  readonly schema?: Schema<unknown, Options> | LiteralSchema | SchemaMap | undefined;
  /** Returns the definitions that the record called `name` stands for. */
  create(name: string, options: Options): object;
}

/** The options of `createContainer`. Containers derived from it keep them. */
export interface ContainerOptions<Custom = Record<string, unknown>> {
  /** Makes `check` and `start` refuse, as `UNSURE`, a service whose dependencies cannot all be seen. */
  readonly strict?: boolean | undefined;
  /** Compiles hot subgraphs with `new Function`. By default on in Node, Bun and Deno, and off elsewhere. */
  readonly codegen?: boolean | undefined;
  /** Called when a service is built, fails or is disposed. */
  readonly onEvent?: ((event: ContainerEvent) => void) | undefined;
  /** Further `factory` tags, by name. */
  readonly factories?: { readonly [Tag in keyof Custom]: CustomFactory<Custom[Tag]> } | undefined;
  /** Further names for a need's `proxy`. */
  readonly proxies?: Proxies | undefined;
}

/** The options of `register` and `override`. */
export interface ChangeOptions {
  /** Borrows from the original every singleton that the change does not reach, in place of building it anew. */
  readonly share?: boolean | undefined;
}
