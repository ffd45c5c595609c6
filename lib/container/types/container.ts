/** A frozen table of definitions, or a scope of one. */
export interface Container<Provided = unknown> extends AsyncDisposable {
  readonly '~services'?: Provided;
}

/** The map from each key of a container to the type of its service. */
export type Services<C extends Container> = NonNullable<C['~services']>;
