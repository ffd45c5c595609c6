// The adapter for Koa 2 and 3.
import type { Context, DefaultState, Middleware, Next } from 'koa';
import type { NeedsNoInputs, ScopeName } from '../types/model/inputs.ts';
import type { Container, Services } from '../types/public/container.ts';
import { ResponseLifetime } from './node/response-lifetime.ts';
import { Adapter } from './shared/adapter.ts';
import { Lifetimes } from './shared/lifetimes.ts';
import { sharedMembers } from './shared/members.ts';
import type {
  GivenOptions,
  InputlessPicker,
  Picker,
  Providers,
  RequestScope,
  Scopes,
} from './shared/types.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

class KoaLifetime extends ResponseLifetime<Context> {
  /** Koa serialises the body after all middleware has returned, so only `ctx.onerror` can still answer. */
  answerWith(error: unknown): boolean {
    const ctx = this.request;
    ctx.onerror(error as Error);
    // Koa takes HEAD over HTTP/2 for a request whose client has left, and does not answer.
    if (!ctx.writable && !ctx.res.writableEnded) ctx.res.end();
    return true;
  }

  /** Koa 2 leaves a response open for ever if its stream fails half-way. */
  heard(error: unknown): void {
    this.fail(error);
    this.breakIfBegun();
  }
}

/** What `koaScopes` returns. */
export interface KoaScopes<App extends Container, Name extends ScopeName = undefined>
  extends Scopes<App, Context, Name> {
  /**
   * Makes Koa middleware from a function whose first parameter destructures services. Async services are awaited,
   * and the scope stays open until the function has settled.
   */
  readonly handle: <Ctx extends Context = Context>(
    handler: (services: Services<App>, ctx: Ctx, next: Next) => unknown,
  ) => (ctx: Ctx, next: Next) => Promise<unknown>;
  /** Offers the scope as `ctx.scope`, keeps it open for all that comes after, and sees its errors. */
  readonly middleware: Middleware<DefaultState, { scope: RequestScope<App, Name> }>;
}

/**
 * Gives each Koa request a scope of `app`, or of the container that `app(ctx)` picks. The scope is disposed once the
 * response has closed and the middleware has settled.
 *
 * @example
 * const scopes = koaScopes(app, { user: (ctx) => ctx.state.user });
 * koa.use(scopes.middleware).use(scopes.handle(async ({ orders }, ctx) => { ctx.body = await orders.list(); }));
 */
export function koaScopes<App extends Container, Name extends ScopeName = undefined>(
  app: App | Picker<App, Context>,
  inputs: NoInfer<Providers<App, Context, Name>>,
  options?: GivenOptions<App, Context, Name>,
): KoaScopes<App, Name>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function koaScopes<App extends Container>(pick: InputlessPicker<App, Context>): KoaScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function koaScopes<App extends Container>(app: NeedsNoInputs<App>): KoaScopes<App>;
export function koaScopes(app: unknown, inputs?: unknown, options?: unknown): KoaScopes<Container> {
  const adapter = new Adapter<Context>('koaScopes', app, inputs, options);
  const lifetimes = new Lifetimes<Context, KoaLifetime>({
    is: (ctx) => ctx?.req && ctx.res,
    expected: 'the context of Koa middleware',
  });
  const watched = new WeakSet<object>();

  function begin(ctx: Context): KoaLifetime {
    // Only the application hears of an error in earlier middleware, or in sending the body.
    if (ctx.app && !watched.has(ctx.app)) {
      watched.add(ctx.app);
      ctx.app.on('error', (error, failed) => lifetimes.get(failed)?.heard(error));
    }
    return lifetimes.set(ctx, new KoaLifetime(adapter, ctx, ctx.req, ctx.res));
  }

  async function serve(ctx: Context, call: (lifetime: KoaLifetime) => unknown): Promise<unknown> {
    const lifetime = lifetimes.find(ctx) ?? begin(ctx);
    lifetime.retain();
    try {
      return await call(lifetime);
    } catch (thrown) {
      if (lifetime.takeLate(thrown)) return undefined;
      throw lifetime.caught(thrown);
    } finally {
      lifetime.release();
    }
  }

  return {
    ...sharedMembers(adapter, lifetimes.of),
    handle(handler) {
      adapter.check(handler);
      return (ctx, next) =>
        serve(ctx, (lifetime) => lifetime.run(handler, (services) => handler(services, ctx, next)));
    },
    middleware: (ctx, next) =>
      serve(ctx as Context, (lifetime) =>
        lifetime.enter(() => {
          ctx.scope = lifetime.lend();
          return next();
        }),
      ),
  };
}
