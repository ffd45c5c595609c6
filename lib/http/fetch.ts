// The adapter for servers that take a Request and give a Response.

import type { NeedsNoInputs, ScopeName } from '../types/model/inputs.ts';
import type { Container, Services } from '../types/public/container.ts';
import { Adapter } from './shared/adapter.ts';
import { Lifetimes } from './shared/lifetimes.ts';
import { sharedMembers } from './shared/members.ts';
import type { GivenOptions, InputlessPicker, Picker, Providers, Scopes } from './shared/types.ts';
import { type Exchange, FetchLifetime, type HostContext, isEventStream } from './web/fetch-lifetime.ts';

export type { ProviderContext, Providers, RequestScope, ScopesOptions } from './shared/types.ts';

type Reply = Response | undefined;

/** What `fetchScopes` returns. */
export interface FetchScopes<App extends Container, Name extends ScopeName = undefined>
  extends Scopes<App, Request, Name> {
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

/** What a handler returns is the response. */
const DIRECT: Exchange = { take: (result) => result, isStream: isEventStream, give: (response) => response };

const isHostContext = (value: unknown): value is HostContext =>
  typeof (value as HostContext | undefined)?.waitUntil === 'function';

/**
 * Gives each request of `Bun.serve`, `Deno.serve` or a Cloudflare Worker a scope of `app`, or of the container that
 * `app(request)` picks.
 *
 * @example
 * const scopes = fetchScopes(app, { user: (request) => authenticate(request) });
 * Deno.serve(scopes.handle(async ({ orders }) => Response.json(await orders.list())));
 */
export function fetchScopes<App extends Container, Name extends ScopeName = undefined>(
  app: App | Picker<App, Request>,
  inputs: NoInfer<Providers<App, Request, Name>>,
  options?: GivenOptions<App, Request, Name>,
): FetchScopes<App, Name>;
/** Gives each request a scope that needs no inputs, of the container that `pick` chooses. */
export function fetchScopes<App extends Container>(pick: InputlessPicker<App, Request>): FetchScopes<App>;
/** Gives each request a scope that needs no inputs. */
export function fetchScopes<App extends Container>(app: NeedsNoInputs<App>): FetchScopes<App>;
export function fetchScopes(app: unknown, inputs?: unknown, options?: unknown): FetchScopes<Container> {
  const adapter = new Adapter<Request>('fetchScopes', app, inputs, options);
  const lifetimes = new Lifetimes<Request, FetchLifetime<Request>>({
    is: (request) => request?.signal,
    expected: 'a Request',
    ifWrong: 'In Hono, use tenon-di/hono, or pass c.req.raw.',
    ifNotBegun: 'Call this inside scopes.handle, with the request that the handler was given.',
  });

  function begin(request: Request, rest: unknown[]): FetchLifetime<Request> {
    const known = lifetimes.find(request);
    if (known && !known.isOver) return known;
    return lifetimes.set(
      request,
      new FetchLifetime(adapter, request, request, rest.findLast(isHostContext), rest[0]),
    );
  }

  return {
    ...sharedMembers(adapter, lifetimes.of),
    handle(handler) {
      adapter.check(handler);
      return (request, ...rest) => {
        const lifetime = begin(request, rest);
        return lifetime.handle(
          () => lifetime.run(handler, (services) => handler(services, request, ...rest)),
          DIRECT,
        ) as never;
      };
    },
    stream: (request, readable) => lifetimes.of(request).stream(readable),
  };
}
