// The adapter for Fastify 5.
import type {
  FastifyInstance,
  FastifyPluginCallback,
  FastifyReply,
  FastifyRequest,
  onSendHookHandler,
  RouteGenericInterface,
  RouteOptions,
} from 'fastify';
import type { NeedsNoInputs, ScopeName } from '../types/model/inputs.ts';
import type { Container, Services } from '../types/public/container.ts';
import { FastifyLifetime, isStream } from './node/fastify-lifetime.ts';
import { serveReply } from './node/fastify-reply.ts';
import { Adapter } from './shared/adapter.ts';
import { Marks } from './shared/marks.ts';
import { noScope, sharedMembers, wrongRequest } from './shared/members.ts';
import type { GivenOptions, InputlessPicker, Picker, Providers, Scopes } from './shared/types.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

/** The requests of HTTP/2 servers have a type of their own, which also fits this. */
type AnyRequest = Pick<FastifyRequest, 'id' | 'url' | 'params'>;

type ErrorHandler = NonNullable<RouteOptions['errorHandler']>;

/** What `fastifyScopes` returns. */
export interface FastifyScopes<App extends Container, Name extends ScopeName = undefined>
  extends Scopes<App, AnyRequest, Name> {
  /**
   * Makes a route handler, or a hook such as `preHandler`, from a function whose first parameter destructures
   * services. Async services are awaited, and the scope stays open until the function has settled.
   */
  readonly handle: <
    Route extends RouteGenericInterface = RouteGenericInterface,
    Request = FastifyRequest<Route>,
    Reply = FastifyReply<Route>,
  >(
    handler: (this: FastifyInstance, services: Services<App>, request: Request, reply: Reply) => unknown,
  ) => (request: Request, reply: Reply) => Promise<never>;
  /** Offers the scope as `request.scope`, sees errors, and makes `close` drain. Await it before adding routes. */
  readonly plugin: FastifyPluginCallback;
}

/**
 * Gives each Fastify request a scope of `app`, or of the container that `app(request)` picks. The scope is disposed
 * once the response has closed and the handler has settled.
 *
 * @example
 * const scopes = fastifyScopes(app, { user: (request) => request.user });
 * await fastify.register(scopes.plugin);
 * fastify.get('/orders', scopes.handle(({ orders }) => orders.list()));
 */
export function fastifyScopes<App extends Container, Name extends ScopeName = undefined>(
  app: App | Picker<App, FastifyRequest>,
  inputs: NoInfer<Providers<App, FastifyRequest, Name>>,
  options?: GivenOptions<App, FastifyRequest, Name>,
): FastifyScopes<App, Name>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function fastifyScopes<App extends Container>(
  pick: InputlessPicker<App, FastifyRequest>,
): FastifyScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function fastifyScopes<App extends Container>(app: NeedsNoInputs<App>): FastifyScopes<App>;
export function fastifyScopes(app: unknown, inputs?: unknown, options?: unknown): FastifyScopes<Container> {
  const adapter = new Adapter<FastifyRequest>('fastifyScopes', app, inputs, options);
  const lifetimes = new Marks<FastifyLifetime>();
  const replies = new Marks<FastifyReply>();
  const wrapped = new WeakSet<object>();

  function lifetimeOf(request: FastifyRequest, reply = replies.get(request)): FastifyLifetime {
    if (!request?.raw) throw wrongRequest('the request of a Fastify handler', request);
    const known = lifetimes.get(request);
    if (known) return known;
    if (!reply) throw noScope('Register scopes.plugin before this code, or use scopes.handle.');
    return lifetimes.set(request, new FastifyLifetime(adapter, request, reply));
  }

  const commitOnSend: onSendHookHandler = (request, _reply, payload, next) => {
    const lifetime = lifetimes.get(request);
    if (lifetime?.hasCommitter) lifetime.beforeSend(payload, next);
    else next();
  };
  /** Marks the `config` of a route that has `commitOnSend` as a hook of its own. */
  const hasOwnHook = Symbol('tenon');

  /** An `onError` hook sees what a plain hook threw, but only an error handler can put another error in its place. */
  const unwrapping = (own: ErrorHandler | undefined): ErrorHandler =>
    function (thrown, request, reply) {
      const error = lifetimeOf(request, reply).present(thrown) as typeof thrown;
      // A rejection goes on to the instance's error handler.
      return own ? own.call(this, error, request, reply) : Promise.reject(error);
    };

  const plugin: FastifyPluginCallback = (fastify, _options, done) => {
    fastify.decorateRequest('scope', {
      getter() {
        // The type of `scope` is whatever the user has declared.
        return lifetimeOf(this).lend() as never;
      },
    });
    fastify.addHook('onRequest', (request, reply, next) => {
      replies.set(request, reply);
      next();
    });
    fastify.addHook('onRoute', (route) => {
      // A route's own hooks run last, so the commit comes after every hook that may still fail.
      route.onSend = [route.onSend ?? [], commitOnSend].flat() as onSendHookHandler[];
      route.config = { ...route.config, [hasOwnHook]: true };
      if (adapter.unwrap) route.errorHandler = unwrapping(route.errorHandler);
      const { handler } = route;
      if (wrapped.has(handler)) return;
      route.handler = function (request, reply) {
        // Other plug-ins, such as that for WebSockets, call a route's handler with arguments of their own.
        if (reply?.request !== request) return handler.call(this, request, reply);
        const lifetime = lifetimeOf(request, reply);
        return serveReply(lifetime, reply, 'plain', (note) =>
          lifetime.enter(() => note(handler.call(this, request, reply))),
        );
      };
      wrapped.add(route.handler);
    });
    fastify.addHook('onError', (request, reply, error, next) => {
      const lifetime = lifetimeOf(request, reply);
      lifetime.caught(error);
      lifetime.passOn();
      next();
    });
    fastify.addHook('onSend', (request, _reply, payload, next) => {
      const lifetime = lifetimes.get(request);
      // Fastify does not end the response of a stream whose client has left.
      if (isStream(payload)) lifetime?.expectNoEnd();
      if (lifetime?.hasCommitter && !(hasOwnHook in request.routeOptions.config))
        lifetime.beforeSend(payload, next);
      else next();
    });
    const drain = (): Promise<void> => adapter.open.drain();
    fastify.addHook('preClose', (next) => {
      // Otherwise `close` waits 72 seconds for a kept-alive connection that was busy when it began, and only
      // then drains.
      fastify.server.keepAliveTimeout = 1;
      // `onClose` hooks run in reverse order. Added only now, the drain runs before all of the user's hooks.
      (fastify as unknown as { onClose(hook: typeof drain): void }).onClose(drain);
      next();
    });
    // A `preClose` hook that fails keeps the later ones from running.
    fastify.addHook('onClose', drain);
    done();
  };

  return {
    ...(sharedMembers(adapter, lifetimeOf) as Scopes<Container, object>),
    handle(handler) {
      adapter.check(handler);
      function serve(
        this: FastifyInstance,
        request: FastifyRequest,
        reply: FastifyReply,
        ...rest: unknown[]
      ): Promise<unknown> {
        const lifetime = lifetimeOf(request, reply);
        // Only a hook is given more than the request and the reply.
        const served = serveReply(lifetime, reply, rest.length > 0 ? 'hook' : 'handle', (note) =>
          lifetime.run(handler, (services) =>
            note(handler.call(this, services, request as never, reply as never)),
          ),
        );
        // A late `onResponse` hook is refused, which Fastify tells only to its logger, and that is off by default.
        if (lifetime.isOver) served.catch((error) => adapter.report(error, request));
        return served;
      }
      wrapped.add(serve);
      return serve as never;
    },
    // Without this, the hooks would apply only to routes inside the plug-in.
    plugin: Object.assign(plugin, { [Symbol.for('skip-override')]: true }),
  };
}
