// The public types that all adapters share.

import type { NeedsNoInputs, RequestInputs, ScopeName, ScopeOf } from '../../types/model/inputs.ts';
import type { Container } from '../../types/public/container.ts';

/** The second argument of a provider. */
export interface ProviderContext {
  /** Fires if the client leaves before the response is complete. */
  readonly signal: AbortSignal;
}

/** For each input of `App`, a function that reads it from a request. It is called when the input is first needed. */
export type Providers<App extends Container, Req, Name extends ScopeName = undefined> = [
  keyof RequestInputs<App, Name>,
] extends [never]
  ? Readonly<Record<string, 'this container has no inputs'>>
  : {
      readonly [K in keyof RequestInputs<App, Name>]: (
        request: Req,
        context: ProviderContext,
      ) => RequestInputs<App, Name>[K];
    };

/** The type of a request's scope: `App`, with its inputs given. */
export type RequestScope<App extends Container, Name extends ScopeName = undefined> = ScopeOf<
  App,
  keyof RequestInputs<App, Name>
>;

/** As much of a `Lease` as an adapter uses. */
export interface Leased<App> {
  readonly scope: App;
  release(): unknown;
}

/** Chooses the container of a request, or leases one. */
export type Picker<App, Req> = (request: Req) => App | Leased<App> | PromiseLike<App | Leased<App>>;

/** A picker whose containers need no inputs, or a sentence. */
export type InputlessPicker<App, Req> = Picker<App, Req> &
  NoInfer<[NeedsNoInputs<App>] extends [string] ? NeedsNoInputs<App> : unknown>;

/** The options of every adapter. */
export interface ScopesOptions<App extends Container, Req, Name extends ScopeName = undefined> {
  /** Gets the errors that come too late for a response: a disposer's, held work's, or any after the commit. Default: `console.error`. */
  readonly onError?: ((error: unknown, request: Req) => unknown) | undefined;
  /** Wraps each handler, and must return what `run` returns. Pass `runInScope` to make `currentScope()` work. */
  readonly around?:
    | (<Result>(scope: RequestScope<App, Name>, run: () => Result) => Result | Promise<Result>)
    | undefined;
  /** The name of each request's scope, so that scopes inside it share the services that have this `scope`. */
  readonly name?: Name | undefined;
  /** Hands the framework what a factory or a commit threw, in place of the `TenonError` around it. */
  readonly unwrap?: boolean | undefined;
  /**
   * Whether a status makes the outcome a failure. An error always does. Default: 400 and up in a scope that has
   * something to commit, and otherwise 500 and up.
   */
  readonly failed?: ((status: number) => boolean) | undefined;
  /**
   * The longest wait for something that may never come: for a plain handler to end the response of a client
   * that has left, for the first read of a held stream, or for a commit. Default: 30,000.
   */
  readonly graceMs?: number | undefined;
  /**
   * Asks the host to keep running until `disposed` resolves. The fetch and Hono adapters need none if the host
   * passes its own with the request, as Cloudflare Workers does.
   */
  readonly waitUntil?: ((disposed: Promise<void>, request: Req) => unknown) | undefined;
}

/** The same as an argument, from which only `Name` is inferred. */
export type GivenOptions<App extends Container, Req, Name extends ScopeName> = NoInfer<
  ScopesOptions<App, Req, Name>
> & { readonly name?: Name | undefined };

/** What every adapter offers. */
export interface Scopes<App extends Container, Req, Name extends ScopeName = undefined> {
  /** The scope of a request, for code that `handle` does not wrap. */
  readonly of: (request: Req) => RequestScope<App, Name>;
  /**
   * Keeps the request's scope open until `work` has settled, and returns `work`. A rejection goes to `onError`
   * and makes the outcome a failure.
   */
  readonly hold: <Work extends PromiseLike<unknown>>(request: Req, work: Work) => Work;
  /** Makes the outcome a failure, for a layer that catches errors itself. After the commit it throws `DISPOSED`. */
  readonly fail: (request: Req, error?: unknown) => void;
  /**
   * Resolves once every open scope has been disposed: call it after closing the server and before disposing the
   * container. If `signal` fires first, it rejects with the signal's reason and the scopes stay as they are.
   */
  readonly drain: (options?: { readonly signal?: AbortSignal | undefined }) => Promise<void>;
}
