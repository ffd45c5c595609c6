// The declared form: checks each definition by itself against an interface of services.
import type { RecordProblems } from '../check/checks.ts';
import type { GraphOf, Product, TypeGraph } from '../check/graph.ts';
import type { Relaxed } from '../model/fits.ts';
import type { StrictNode } from '../model/nodes.ts';
import type { KnownKeys } from '../public/tools.ts';
import type { DerivedTag } from '../public/vocabulary.ts';

/**
 * The definitions of some declared services, by default all: `Wiring<Shop, 'orders' | 'url'>`.
 * Each must give its service's type, and take only what `Provided` offers.
 */
export type Wiring<Provided, Keys extends keyof Provided = keyof Provided> = {
  readonly [K in Keys]: Wiring.Slot<Provided, Provided[K]>;
};

/** Never written by hand. They are public because a user's declaration file may have to name them. */
export declare namespace Wiring {
  /** The place for one definition of a `Service`. */
  type Slot<Provided, Service> = Usual<Provided, Service> | Other<Provided, Service>;

  /** A class or a function that takes services by name. One comparison shows it to be right. */
  interface Usual<Provided, Service> {
    readonly factory: 'class' | 'function';
    readonly class?: new (services: Provided) => Service;
    readonly function?: (services: Provided) => Returned<Service>;
    readonly '~make'?: (services: Provided) => Service | Promise<Service>;
    readonly args?: undefined;
    readonly dependencies?: undefined;
    readonly calls?: undefined;
    readonly commit?: undefined;
  }

  interface Other<Provided, Service> {
    readonly factory: string;
    readonly '~check'?: (services: Provided) => { service: Service; fault: never };
    /** No definition has this. It gives an unannotated factory its types. */
    readonly '~make'?: (services: Provided) => Service | Promise<Service>;
    // A hand-written record has no check of its own.
    readonly class?: new (
      ...args: never
    ) => Service;
    readonly function?: (...args: never) => Returned<Service>;
    readonly value?: Service;
    readonly [option: string]: unknown;
  }

  /**
   * Part of every `Definition`. When one is assigned to a slot, the compiler infers `Provided` from the slot, and
   * so checks the definition wherever it was made.
   */
  type Check<Service, Fields> = <Provided>(
    services: Provided,
  ) => CheckedDefinition<Provided, Service, Fields>;
}

// A promise that a factory returns is awaited, so it is never the service.
type Returned<Service> = Exclude<Service, Promise<unknown>> | Promise<Service>;

// The compiler puts `any` for `Provided` to compare two definitions, and to infer `Service` from a slot.
type CheckedDefinition<Provided, Service, Fields> = 0 extends 1 & Provided
  ? { service: Service; fault: never }
  : NoInfer<ServiceAndProblems<Provided, Fields & { readonly '~service': Service }>>;

interface ServiceAndProblems<Provided, Fields> {
  service: Gives<GraphOf<StrictNode, Provided>, Fields>;
  fault: RecordProblems<GraphOf<StrictNode, Provided>, Fields>;
}

type Gives<G extends TypeGraph, Fields> = Fields extends { readonly factory: DerivedTag }
  ? Relaxed<Product<G, Fields>>
  : Product<G, Fields>;

/** Whether `createContainer`'s first type argument declares services. It may also be the type of its definitions. */
export type IsDeclared<Provided> = [Provided] extends [
  { [K in string extends keyof Provided ? KnownKeys<Provided> : keyof Provided]?: AnyRecord },
]
  ? false
  : true;

type AnyRecord = { readonly factory: string } | { readonly object: unknown } | undefined;

/** `Wiring<Provided>` if services are declared. Inferring a copy keeps it out of the compiler's way if they are not. */
export type WiringOr<Provided, Otherwise> = [IsDeclared<Provided>, Wiring<Provided>] extends [
  true,
  infer Copy extends object,
]
  ? Copy
  : Otherwise;
