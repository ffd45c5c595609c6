// The type of a container, in the inferred and the declared form.

/**
 * A frozen table of definitions, or a scope of one. `Container<{ db: Db }>` accepts any container that has such a
 * `db`, and a bare `Container` accepts any at all. The other two arguments are inferred, never written.
 */
export interface Container<out Provided = unknown, Nodes = unknown, Given = unknown> extends AsyncDisposable {
  /** For the compiler only: absent at run time. */
  readonly '~types': {
    readonly services: Provided;
    // `| object` keeps these out of assignability: a scope, or a copy with fakes, can stand in for `typeof app`.
    readonly wiring: readonly [nodes: Nodes, inputsGiven: Given] | object;
  };
}

export type ServiceMap<Provided> = unknown extends Provided
  ? Readonly<Record<string | symbol, unknown>>
  : Provided;

/** The map from each key of a container to the type of its service: `Services<typeof app>['db']`. */
export type Services<Of extends Container> = ServiceMap<Of['~types']['services']>;

/** The container that `createContainer<Provided, InputNames>` gives, for annotations. */
export type Declared<Provided, InputNames extends keyof Provided = never> = Container<
  Provided,
  { inputs: InputNames },
  never
>;

/** A declared container has this in place of nodes. */
export interface Declaration<InputNames = PropertyKey> {
  inputs: InputNames;
}
