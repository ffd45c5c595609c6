// The adapter for Hono 4.
import type { Context, Env, Input, MiddlewareHandler, Next } from 'hono';
import type { Container, Services } from '../types/container.ts';
import type { NeedsNoInputs } from '../types/inputs.ts';
import { Adapter } from './shared/adapter.ts';
import { Marks } from './shared/marks.ts';
import { noScope, sharedMembers, wrongRequest } from './shared/members.ts';
import type {
  InputlessPicker,
  Picker,
  Providers,
  RequestScope,
  Scopes,
  ScopesOptions,
} from './shared/types.ts';
import { FetchLifetime, type HostContext, isEventStream } from './web/fetch-lifetime.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

// biome-ignore lint/suspicious/noConfusingVoidType: middleware returns what `next` does
type Reply = Response | void;
type Lifetime = FetchLifetime<Context>;

/** What `honoScopes` returns. */
export interface HonoScopes<App extends Container> extends Scopes<App, Context> {
  /**
   * Makes a Hono handler or middleware from a function whose first parameter destructures services. Async services
   * are awaited, and the scope stays open until the function has settled.
   */
  readonly handle: <
    E extends Env = Env,
    Path extends string = string,
    I extends Input = Input,
    Result extends Reply = Response,
  >(
    handler: (services: Services<App>, c: Context<E, Path, I>, next: Next) => Result | Promise<Result>,
  ) => (c: Context<E, Path, I>, next: Next) => Promise<Result>;
  /** Offers the scope as `c.var.scope`, keeps it open for all that comes after, and sees its errors and status. */
  readonly middleware: MiddlewareHandler<{ Variables: { scope: RequestScope<App> } }>;
  /** Keeps the request's scope open until `readable` has ended or is cancelled. Respond with the stream it returns. */
  readonly stream: <Chunk>(c: Context, readable: ReadableStream<Chunk>) => ReadableStream<Chunk>;
}

/**
 * Gives each Hono request a scope of `app`, or of the container that `app(c)` picks.
 *
 * @example
 * const scopes = honoScopes(app, { user: (c) => c.get('user') });
 * hono.use(scopes.middleware).get('/orders', scopes.handle(async ({ orders }, c) => c.json(await orders.list())));
 */
export function honoScopes<App extends Container>(
  app: App | Picker<App, Context>,
  inputs: NoInfer<Providers<App, Context>>,
  options?: NoInfer<ScopesOptions<App, Context>>,
): HonoScopes<App>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function honoScopes<App extends Container>(pick: InputlessPicker<App, Context>): HonoScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function honoScopes<App extends Container>(app: NeedsNoInputs<App>): HonoScopes<App>;
export function honoScopes(app: unknown, inputs?: unknown, options?: unknown): HonoScopes<Container> {
  const adapter = new Adapter<Context>('honoScopes', app, inputs, options);
  // By context, since middleware such as `bodyLimit` replaces the Request.
  const lifetimes = new Marks<Lifetime>();

  function find(c: Context): Lifetime | undefined {
    if (!c?.req?.raw) throw wrongRequest('the context of a Hono handler', c);
    return lifetimes.get(c);
  }

  function lifetimeOf(c: Context): Lifetime {
    const lifetime = find(c);
    if (lifetime) return lifetime;
    throw noScope('Mount scopes.middleware before this code, or use scopes.handle.');
  }

  async function serve(c: Context, call: (lifetime: Lifetime) => unknown): Promise<never> {
    let lifetime = find(c);
    if (!lifetime || lifetime.isOver) {
      lifetime = lifetimes.set(c, new FetchLifetime(adapter, c, c.req.raw, hostOf(c)));
    }
    return lifetime.handle(
      () => call(lifetime),
      (result) => respond(lifetime, c, result),
    ) as never;
  }

  return {
    ...sharedMembers(adapter, lifetimeOf),
    handle(handler) {
      adapter.check(handler);
      return (c, next) =>
        serve(c, (lifetime) => lifetime.run(handler, (services) => handler(services, c, next)));
    },
    middleware: (c, next) =>
      serve(c, (lifetime) =>
        lifetime.enter(async () => {
          c.set('scope', lifetime.lend());
          await next();
        }),
      ),
    stream: (c, readable) => lifetimeOf(c).stream(readable),
  };
}

/** `streamText` and streamed JSX say that they are chunked. */
const isStream = (response: Response): boolean =>
  isEventStream(response) || response.headers?.get('transfer-encoding') === 'chunked';

function respond(lifetime: Lifetime, c: Context, result: Response | undefined): Response | undefined {
  // `next` does not reject: Hono has answered the error, and left it here.
  if (c.error && lifetime.hasFailed) lifetime.caught(c.error);
  else if (c.error) lifetime.threw(c.error);
  if (!c.finalized) return lifetime.respond(result, isStream);
  // Hono ignores what middleware returns once there is a response.
  const response = lifetime.respond(c.res, isStream);
  if (response !== c.res) c.res = response;
  return result && c.res;
}

function hostOf(c: Context): HostContext | undefined {
  try {
    return typeof c.executionCtx.waitUntil === 'function' ? c.executionCtx : undefined;
  } catch {
    // Hono throws where the host has passed none.
    return undefined;
  }
}
