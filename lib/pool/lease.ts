// The type of a borrowed scope.
import type { Container } from '../types/public/container.ts';

/** The use of a scope that someone else owns. The owner keeps the scope open until the lease is released. */
export interface Lease<Scope extends Container = Container> extends AsyncDisposable {
  readonly scope: Scope;
  /** Gives the scope back. Further calls do nothing. */
  release(): Promise<void>;
}
