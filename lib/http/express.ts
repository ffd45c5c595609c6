import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { failure } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import type { Container, Services } from '../types/container.ts';
import type { NeedsNoInputs } from '../types/inputs.ts';
import { ExpressVisit, type Handler } from './express-visit.ts';
import { Host } from './host.ts';
import type { Providers, Scopes, ScopesOptions } from './types.ts';
import { checkWork } from './visit.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './types.ts';

/** What `requestScopes` returns. */
export interface RequestScopes<App extends Container> extends Scopes<App, IncomingMessage> {
  /**
   * Makes an Express handler or middleware from a function whose first parameter destructures services. Async
   * services are awaited, errors go to `next`, and the scope stays open until the function has settled.
   */
  readonly handle: <Params = Request['params']>(
    handler: (services: Services<App>, req: Request<Params>, res: Response, next: NextFunction) => unknown,
  ) => RequestHandler<Params>;
  /** Middleware that offers the scope as `req.scope`. */
  readonly middleware: (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;
}

const goOn: Handler = (_services, _req, _res, next) => next();

/**
 * Gives each Express request a scope of `app`, or of the container that `app(req)` picks. The scope opens at first
 * use, and is disposed once the response has closed and every handler has settled.
 *
 * @example
 * const scopes = requestScopes(app, { user: (req) => req.user });
 * router.get('/orders', scopes.handle(async ({ orders }, req, res) => res.json(await orders.list())));
 */
export function requestScopes<App extends Container>(
  app: App | ((req: Request) => App),
  inputs: NoInfer<Providers<App, Request>>,
  options?: NoInfer<ScopesOptions<App, Request>>,
): RequestScopes<App>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function requestScopes<App extends Container>(
  pick: (req: Request) => NeedsNoInputs<App>,
): RequestScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function requestScopes<App extends Container>(app: NeedsNoInputs<App>): RequestScopes<App>;
export function requestScopes(app: unknown, inputs?: unknown, options?: unknown): RequestScopes<Container> {
  const host = new Host<IncomingMessage>('requestScopes', app, inputs, options);
  const { around } = host;
  const VISIT = Symbol('tenon.visit');

  function visitOf(
    req: IncomingMessage,
    res = (req as Request | undefined)?.res as ServerResponse | undefined,
  ): ExpressVisit {
    const marked = req as IncomingMessage & { [VISIT]?: ExpressVisit };
    if (!res && !(req?.socket && req.headers)) {
      throw failure('DEFINITION', [], `Expected the request of an Express handler, not ${typeOf(req)}.`);
    }
    marked[VISIT] ??= new ExpressVisit(host, req, res);
    return marked[VISIT];
  }

  const scopeProperty: PropertyDescriptor = {
    configurable: true,
    get(this: IncomingMessage) {
      return visitOf(this).lend();
    },
  };

  return {
    handle(handler) {
      host.admit(handler);
      return (req, res, next) => visitOf(req, res).handle(handler as Handler, res, next);
    },
    middleware(req, res, next) {
      Object.defineProperty(req, 'scope', scopeProperty);
      if (around) visitOf(req, res).handle(goOn, res, next);
      else next();
    },
    of: (req) => visitOf(req).lend(),
    hold(req, work) {
      checkWork(work);
      return visitOf(req).hold(work);
    },
    drain: host.drain,
  };
}
