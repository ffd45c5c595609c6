import { failure } from '../errors/error.ts';
import { typeOf } from '../errors/words.ts';
import type { Container, Services } from '../types/container.ts';
import type { NeedsNoInputs } from '../types/inputs.ts';
import { FetchVisit } from './fetch-visit.ts';
import { Host } from './host.ts';
import type { Providers, Scopes, ScopesOptions } from './types.ts';
import { checkWork } from './visit.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './types.ts';

type Reply = Response | undefined;

/** What `fetchScopes` returns. */
export interface FetchScopes<App extends Container> extends Scopes<App, Request> {
  /**
   * Makes a fetch handler from a function whose first parameter destructures services. Async services are awaited,
   * and an error becomes a rejection. The scope ends when the function has settled, unless it is held by `hold`,
   * by `stream` or by a `text/event-stream` response.
   */
  readonly handle: <Result extends Reply, Req extends Request = Request, Rest extends unknown[] = []>(
    handler: (services: Services<App>, request: Req, ...rest: Rest) => Result | Promise<Result>,
  ) => (request: Req, ...rest: Rest) => Result | Promise<Result>;
  /**
   * Keeps the request's scope open until `readable` has ended or is cancelled. Respond with the stream it returns.
   *
   * @example
   * new Response(scopes.stream(request, report.rows()));
   */
  readonly stream: <Chunk>(request: Request, readable: ReadableStream<Chunk>) => ReadableStream<Chunk>;
}

/**
 * Gives each request of `Bun.serve`, `Deno.serve` or Hono a scope of `app`, or of the container that `app(request)`
 * picks.
 *
 * @example
 * const scopes = fetchScopes(app, { user: (request) => authenticate(request) });
 * Deno.serve(scopes.handle(async ({ orders }) => Response.json(await orders.list())));
 */
export function fetchScopes<App extends Container>(
  app: App | ((request: Request) => App),
  inputs: NoInfer<Providers<App, Request>>,
  options?: NoInfer<ScopesOptions<App, Request>>,
): FetchScopes<App>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function fetchScopes<App extends Container>(
  pick: (request: Request) => NeedsNoInputs<App>,
): FetchScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function fetchScopes<App extends Container>(app: NeedsNoInputs<App>): FetchScopes<App>;
export function fetchScopes(app: unknown, inputs?: unknown, options?: unknown): FetchScopes<Container> {
  const host = new Host<Request>('fetchScopes', app, inputs, options);
  const VISIT = Symbol('tenon.visit');
  type Marked = Request & { [VISIT]?: FetchVisit };

  function known(request: Marked): FetchVisit | undefined {
    const visit = request?.[VISIT];
    if (visit || request?.signal) return visit;
    const fix = 'In Hono, pass c.req.raw.';
    throw failure('DEFINITION', [], `Expected a Request, not ${typeOf(request)}.`, fix);
  }

  function begin(request: Marked): FetchVisit {
    request[VISIT] = new FetchVisit(host, request);
    return request[VISIT];
  }

  function current(request: Request): FetchVisit {
    const visit = known(request);
    if (visit) return visit;
    const fix = 'Call this inside scopes.handle, with the request that the handler was given.';
    throw failure('NO_SCOPE', [], 'This request has no scope.', fix);
  }

  return {
    handle(handler) {
      host.admit(handler);
      return (request, ...rest) => {
        const visit = known(request);
        return (visit && !visit.isOver ? visit : begin(request)).handle(handler as never, rest) as never;
      };
    },
    of: (request) => current(request).container,
    hold(request, work) {
      checkWork(work);
      return current(request).hold(work);
    },
    stream(request, readable) {
      if (typeof readable?.getReader !== 'function' || readable.locked) {
        const given = readable?.locked ? 'one that is locked' : typeOf(readable);
        throw failure('DEFINITION', [], `stream needs a ReadableStream, not ${given}.`);
      }
      return current(request).stream(readable);
    },
    drain: host.drain,
  };
}
