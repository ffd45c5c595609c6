import type { Public } from './fits.ts';

/**
 * A frozen table of definitions, or a scope of one. `Container<{ db: Db }>` accepts any container that has such a
 * `db`, and a bare `Container` accepts any at all. The other two arguments are inferred, never written.
 */
export interface Container<out Provided = unknown, Wiring = unknown, Given = unknown>
  extends AsyncDisposable {
  /** For the compiler only: absent at run time. */
  readonly '~types': {
    readonly services: Provided;
    // `| object` keeps these out of assignability: a scope, or a copy with fakes, can stand in for `typeof app`.
    readonly wiring: readonly [nodes: Wiring, inputsGiven: Given] | object;
  };
}

export type ServiceMap<Provided> = unknown extends Provided
  ? Readonly<Record<string | symbol, unknown>>
  : Provided;

/** What `wrap` takes. Only public members count, so a plain object can stand in for a class. */
export type Wrapper<Provided, Name extends keyof Provided> = (
  service: Provided[Name],
  services: Provided,
) => Public<Provided[Name]> | Promise<Public<Provided[Name]>>;

/** The map from each key of a container to the type of its service: `Services<typeof app>['db']`. */
export type Services<Of extends Container> = ServiceMap<Of['~types']['services']>;
