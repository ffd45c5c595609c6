// The adapter for Hono 4.
import type { Context, MiddlewareHandler, Next } from 'hono';
import type { NeedsNoInputs, ScopeName } from '../types/model/inputs.ts';
import type { Container, Services } from '../types/public/container.ts';
import { Adapter } from './shared/adapter.ts';
import { Lifetimes } from './shared/lifetimes.ts';
import { sharedMembers } from './shared/members.ts';
import { SUCCESS_HEADERS } from './shared/success-headers.ts';
import type {
  GivenOptions,
  InputlessPicker,
  Picker,
  Providers,
  RequestScope,
  Scopes,
} from './shared/types.ts';
import { type Exchange, FetchLifetime, type HostContext, isEventStream } from './web/fetch-lifetime.ts';
import { handlerWatcher } from './web/hono-handlers.ts';
import type { Handle } from './web/hono-types.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

type HonoLifetime = FetchLifetime<Context>;

/** What `honoScopes` returns. */
export interface HonoScopes<App extends Container, Name extends ScopeName = undefined>
  extends Scopes<App, Context, Name> {
  /**
   * Makes a Hono handler or middleware from a function whose first parameter destructures services. Async services
   * are awaited, and the scope stays open until the function has settled.
   */
  readonly handle: Handle<Services<App>>;
  /** Offers the scope as `c.var.scope`, keeps it open for all that comes after, and sees its errors and status. */
  readonly middleware: MiddlewareHandler<{ Variables: { scope: RequestScope<App, Name> } }>;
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
export function honoScopes<App extends Container, Name extends ScopeName = undefined>(
  app: App | Picker<App, Context>,
  inputs: NoInfer<Providers<App, Context, Name>>,
  options?: GivenOptions<App, Context, Name>,
): HonoScopes<App, Name>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function honoScopes<App extends Container>(pick: InputlessPicker<App, Context>): HonoScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function honoScopes<App extends Container>(app: NeedsNoInputs<App>): HonoScopes<App>;
export function honoScopes(app: unknown, inputs?: unknown, options?: unknown): HonoScopes<Container> {
  const adapter = new Adapter<Context>('honoScopes', app, inputs, options);
  // By context, since middleware such as `bodyLimit` replaces the Request.
  const lifetimes = new Lifetimes<Context, HonoLifetime>({
    is: (c) => c?.req?.raw,
    expected: 'the context of a Hono handler',
  });
  const watchHandlers = handlerWatcher((c) => lifetimes.get(c));

  async function serve(c: Context, call: (lifetime: HonoLifetime) => unknown): Promise<never> {
    let lifetime = lifetimes.find(c);
    if (!lifetime || lifetime.isOver) {
      lifetime = lifetimes.set(c, new FetchLifetime(adapter, c, c.req.raw, hostOf(c), c.env));
    }
    return lifetime.handle(() => call(lifetime), exchangeOf(lifetime, c)) as never;
  }

  return {
    ...sharedMembers(adapter, lifetimes.of),
    handle(handler: (services: never, c: Context, next: Next) => unknown) {
      adapter.check(handler);
      const wrapped = (c: Context, next: Next): Promise<never> =>
        serve(c, (lifetime) => lifetime.run(handler, (services) => handler(services, c, next)));
      // `toSSG` and `showRoutes` take a function of two parameters for middleware.
      return Object.defineProperty(wrapped, 'length', { value: Math.max(handler.length - 1, 0) }) as never;
    },
    middleware: (c, next) =>
      serve(c, (lifetime) =>
        lifetime.enter(async () => {
          c.set('scope', lifetime.lend());
          watchHandlers(c);
          await next();
        }),
      ),
    stream: (c, readable) => lifetimes.of(c).stream(readable),
  };
}

/** `streamText` and streamed JSX say that they are chunked. */
const isKnownStream = (response: Response): boolean =>
  isEventStream(response) || response.headers?.get('transfer-encoding') === 'chunked';

const exchangeOf = (lifetime: HonoLifetime, c: Context): Exchange => ({
  isStream: isKnownStream,
  take(result: Response | undefined) {
    // `next` does not reject: Hono has answered the error, and left it here.
    if (c.error && lifetime.hasFailed) lifetime.caught(c.error);
    else if (c.error) lifetime.threw(c.error);
    // Hono will answer with a 404 or a 500.
    if (!c.finalized && !result && lifetime.hasCommitter) lifetime.fail();
    return c.finalized ? c.res : result;
  },
  give(response, result: Response | undefined) {
    if (!c.finalized) return response;
    // Hono ignores what middleware returns once there is a response.
    if (response !== c.res) replace(c, response);
    return result && c.res;
  },
  refuse() {
    // Hono copies the headers and the status that it has so far into the answer of its error handler.
    const headers = new Headers(c.res.headers);
    for (const name of SUCCESS_HEADERS) headers.delete(name);
    replace(c, new Response(null, { status: 500, headers }));
    c.status(500);
  },
});

/** A plain assignment would merge the headers of the old response into the new one. */
function replace(c: Context, response: Response | undefined): void {
  c.res = undefined;
  c.res = response;
}

function hostOf(c: Context): HostContext | undefined {
  try {
    return typeof c.executionCtx.waitUntil === 'function' ? c.executionCtx : undefined;
  } catch {
    // Hono throws where the host has passed none.
    return undefined;
  }
}
