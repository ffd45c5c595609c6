// The adapter for Express 4 and 5.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { NeedsNoInputs, ScopeName } from '../types/model/inputs.ts';
import type { Container, Services } from '../types/public/container.ts';
import { isThenable } from '../values/plain.ts';
import { ChainLifetime } from './node/chain-lifetime.ts';
import { Adapter } from './shared/adapter.ts';
import { Marks } from './shared/marks.ts';
import { sharedMembers, wrongRequest } from './shared/members.ts';
import type { GivenOptions, InputlessPicker, Picker, Providers, Scopes } from './shared/types.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

type Next = (error?: unknown) => void;
type ExpressHandler = (services: never, req: never, res: never, next: Next) => unknown;

class ExpressLifetime extends ChainLifetime<IncomingMessage> {
  /** The `next` of the wrapped handler that had the request last, until it passes the request on. */
  next: Next | undefined;
  /** The router's own `next`, which skips only the error handlers of the route itself. */
  #routerNext: Next | undefined;

  override commitBefore(status: number): Promise<void> | undefined {
    // Taken now: after `res.json(x); next()`, the router takes it off the request.
    this.#routerNext = (this.request as Request).next;
    return super.commitBefore(status);
  }

  answerWith(error: unknown): boolean {
    const next = this.next ?? this.#routerNext;
    next?.(error);
    return next !== undefined;
  }
}

/** What `requestScopes` returns. */
export interface RequestScopes<App extends Container, Name extends ScopeName = undefined>
  extends Scopes<App, IncomingMessage, Name> {
  /**
   * Makes an Express handler or middleware from a function whose first parameter destructures services. Async
   * services are awaited, errors go to `next`, and the scope stays open until the function has settled.
   */
  readonly handle: <Params = Request['params']>(
    handler: (services: Services<App>, req: Request<Params>, res: Response, next: NextFunction) => unknown,
  ) => RequestHandler<Params>;
  /** Middleware that offers the scope as `req.scope`. */
  readonly middleware: (req: IncomingMessage, res: ServerResponse, next: Next) => void;
  /** Error middleware that fails the outcome and passes the error on. Mount it before your own. */
  readonly errors: (error: unknown, req: IncomingMessage, res: ServerResponse, next: Next) => void;
}

/**
 * Gives each Express request a scope of `app`, or of the container that `app(req)` picks. The scope opens at first
 * use, and is disposed once the response has closed and every handler has settled.
 *
 * @example
 * const scopes = requestScopes(app, { user: (req) => req.user });
 * router.get('/orders', scopes.handle(async ({ orders }, req, res) => res.json(await orders.list())));
 */
export function requestScopes<App extends Container, Name extends ScopeName = undefined>(
  app: App | Picker<App, Request>,
  inputs: NoInfer<Providers<App, Request, Name>>,
  options?: GivenOptions<App, Request, Name>,
): RequestScopes<App, Name>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function requestScopes<App extends Container>(pick: InputlessPicker<App, Request>): RequestScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function requestScopes<App extends Container>(app: NeedsNoInputs<App>): RequestScopes<App>;
export function requestScopes(app: unknown, inputs?: unknown, options?: unknown): RequestScopes<Container> {
  const adapter = new Adapter<IncomingMessage>('requestScopes', app, inputs, options);
  const lifetimes = new Marks<ExpressLifetime>();
  // Any other picker is called at first use, where it can read what later middleware and routes have set.
  const opensAtOnce = adapter.around || Reflect.get(adapter.pick, Symbol.toStringTag) === 'AsyncFunction';

  function lifetimeOf(
    req: IncomingMessage,
    res: ServerResponse | undefined = (req as Request)?.res,
  ): ExpressLifetime {
    if (!res && !(req?.socket && req.headers)) throw wrongRequest('the request of an Express handler', req);
    return lifetimes.get(req) ?? lifetimes.set(req, new ExpressLifetime(adapter, req, req, res));
  }

  const scopeProperty: PropertyDescriptor = {
    configurable: true,
    get(this: IncomingMessage) {
      return lifetimeOf(this).lend();
    },
  };

  return {
    ...sharedMembers(adapter, lifetimeOf),
    handle(handler) {
      adapter.check(handler);
      return (req, res, next) => serve(lifetimeOf(req, res), handler as ExpressHandler, req, res, next);
    },
    middleware(req, res, next) {
      // Only an Express application sets `req.res`. A bare router or a mock does not.
      (req as Request).res ??= res as Response;
      Object.defineProperty(req, 'scope', scopeProperty);
      if (opensAtOnce) serve(lifetimeOf(req, res), goOn, req, res, next);
      else next();
    },
    errors(thrown, req, res, next) {
      const lifetime = lifetimeOf(req, res);
      if (lifetime.takeLate(thrown)) return;
      if (res.headersSent) lifetime.expectNoEnd();
      else lifetime.passOn();
      next(lifetime.caught(thrown));
    },
  };
}

/** To Express a falsy error means "go on", which would let a request past a guard that threw. */
const toError = (thrown: unknown): unknown =>
  thrown || new Error('A handler failed without giving an error.');

const goOn: ExpressHandler = (_services, _req, _res, next) => next();

function serve(
  lifetime: ExpressLifetime,
  handler: ExpressHandler,
  req: IncomingMessage,
  res: ServerResponse,
  next: Next,
): void {
  const pass: Next = (error) => {
    const isError = Boolean(error) && error !== 'route' && error !== 'router';
    if (isError && lifetime.takeLate(error)) return;
    const passed = isError ? lifetime.caught(error) : error;
    // After `res.json(x); next()`, a failed commit must still find the error handlers ahead of it.
    lifetime.afterCommit(() => {
      // Once the headers are sent, Express answers an error only by dropping the connection.
      if (!(isError && res.headersSent)) lifetime.passOn();
      lifetime.next = undefined;
      next(passed);
    });
  };
  const settle = (): void => lifetime.endHandler(pass);
  const reject = (thrown: unknown): void => {
    try {
      pass(toError(thrown));
    } finally {
      settle();
    }
  };

  lifetime.beginHandler(pass);
  lifetime.next = next;
  let result: unknown;
  try {
    result = lifetime.run(handler, (services) => {
      const returned = handler(services, req as never, res as never, pass);
      // `res.json()` returns `res`. Looking for `then` on it is slow, because each response has its own hidden
      // class in V8.
      return returned === res ? undefined : returned;
    });
  } catch (error) {
    reject(error);
    return;
  }
  if (isThenable(result)) Promise.resolve(result).then(settle, reject);
  else settle();
}
