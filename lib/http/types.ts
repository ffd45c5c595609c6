import type { Container } from '../types/container.ts';
import type { Inputs, ScopeOf } from '../types/inputs.ts';

/** The second argument of a provider. */
export interface ProviderContext {
  /** Fires if the client leaves before the response is complete. */
  readonly signal: AbortSignal;
}

/** For each input of `App`, a function that reads it from a request. It is called when the input is first needed. */
export type Providers<App extends Container, Req> = [keyof Inputs<App>] extends [never]
  ? Readonly<Record<string, 'this container has no inputs'>>
  : { readonly [K in keyof Inputs<App>]: (request: Req, context: ProviderContext) => Inputs<App>[K] };

/** The type of a request's scope: `App`, with its inputs given. */
export type RequestScope<App extends Container> = ScopeOf<App, keyof Inputs<App>>;

/** The options of `requestScopes` and `fetchScopes`. */
export interface ScopesOptions<App extends Container, Req> {
  /** Gets the errors that come too late for a response: a disposer's, or held work's. Default: `console.error`. */
  readonly onError?: ((error: unknown, request: Req) => unknown) | undefined;
  /** Wraps each handler, and must return what `run` returns. Pass `runInScope` to make `currentScope()` work. */
  readonly around?:
    | (<Result>(scope: RequestScope<App>, run: () => Result) => Result | Promise<Result>)
    | undefined;
  /**
   * How long a scope waits for what may never come: for a plain Express handler to end the response of a client
   * that has left, or for the first read of a fetch handler's stream. Default: 30,000.
   */
  readonly graceMs?: number | undefined;
}

/** What both adapters offer. */
export interface Scopes<App extends Container, Req> {
  /** The scope of a request, for code that `handle` does not wrap. */
  readonly of: (request: Req) => RequestScope<App>;
  /**
   * Keeps the request's scope open until `work` has settled, and returns `work`. A rejection goes to `onError`
   * and makes the outcome a failure.
   */
  readonly hold: <Work extends PromiseLike<unknown>>(request: Req, work: Work) => Work;
  /**
   * Resolves once every open scope has been disposed: call it after closing the server and before disposing the
   * container. If `signal` fires first, it rejects with the signal's reason and the scopes stay as they are.
   */
  readonly drain: (options?: { readonly signal?: AbortSignal | undefined }) => Promise<void>;
}
