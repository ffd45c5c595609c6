// The type of the Hono adapter's `handle`, which must pass a route's types to a handler and back.
import type { Context, Env, Input, Next } from 'hono';

// biome-ignore lint/suspicious/noConfusingVoidType: middleware returns what `next` does
type Reply = Response | void;

/** Conditional, so that a user's declaration file has no name of ours to import. */
export type Handle<Provided> = [Provided] extends [unknown]
  ? {
      // `Route` is the context that Hono would give a plain handler, and `Own` the one that the handler is annotated with.
      // The compiler looks at the route only if no type parameter has a default.
      <Route, Own, Result extends Reply>(
        handler: Routed<Provided, Route, Own, Result>,
      ): (c: Demanded<Route, FromHandler<Own>>, next: Next) => Promise<FromHandler<Result>>;
      <
        E extends Env = Env,
        Path extends string = string,
        I extends Input = Input,
        Result extends Reply = Response,
      >(
        handler: (services: Provided, c: Context<E, Path, I>, next: Next) => Result | Promise<Result>,
      ): (c: Context<E, Path, I>, next: Next) => Promise<Result>;
    }
  : never;

// Keeps the compiler from inferring `T` out of the route. `Uninferred` would put its name in a declaration file.
type FromHandler<T> = [T][T extends unknown ? 0 : never];

// Conditional, because the compiler would not put the route's context into a plain function type.
type Routed<Provided, Route, Own, Result> = [Route] extends [unknown]
  ? (services: Provided, c: Offered<Route, Own>, next: Next) => Result | Promise<Result>
  : never;

type Offered<Route, Own> = unknown extends Own
  ? unknown extends Route
    ? Context<Env, string, Input>
    : Route
  : Own;

// Hono would take a whole `Context` for the route's, and forget its validators. The last branch only infers `Route`.
type Demanded<Route, Own> = [Route] extends [unknown]
  ? unknown extends Own
    ? Pick<Context, 'res' | 'finalized'>
    : Own
  : Route;
