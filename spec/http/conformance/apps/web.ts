// The stage as a Hono app, and as a bare fetch handler.
import { Hono } from 'hono';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import type { Reply, Stage } from './stage.ts';

/** An event stream is held with no call. */
function toResponse({ status, headers = {}, body }: Reply, scopes, request) {
  const isHeld = typeof body === 'string' || 'content-type' in headers;
  return new Response(isHeld ? body : scopes.stream(request, body), { status, headers });
}

const explain = (error) => new Response(error.message, { status: error.status ?? 500 });

export function honoHandler(stage: Stage) {
  const scopes = honoScopes(...stage.settings((c) => c.req.url));
  const answer = async (services, c) => toResponse(await stage.play(services, scopes, c), scopes, c);
  return new Hono()
    .get('/control/*', async (c) => c.text(await stage.control(c.req.url, scopes)))
    .use(scopes.middleware)
    .use(async (c, next) => {
      const early = await stage.hook(c.req.url, () => c.var.scope);
      return early ? toResponse(early, scopes, c) : next();
    })
    .get(
      '/handle/*',
      scopes.handle(({ tx, signal }, c) => answer({ tx, signal }, c)),
    )
    .get('/plain/*', async (c) => answer(await stage.servicesIn(c.var.scope), c))
    .onError(explain).fetch;
}

export function fetchHandler(stage: Stage) {
  const scopes = fetchScopes(...stage.settings((request) => request.url));
  const answer = async (services, request) =>
    toResponse(await stage.play(services, scopes, request), scopes, request);
  const handled = scopes.handle(({ tx, signal }, request) => answer({ tx, signal }, request));
  const routes = scopes.handle(async (_services, request) => {
    const early = await stage.hook(request.url, () => scopes.of(request));
    if (early) return toResponse(early, scopes, request);
    if (request.url.includes('/handle/')) return handled(request);
    return answer(await stage.servicesIn(scopes.of(request)), request);
  });
  return async (request: Request, ...rest) =>
    request.url.includes('/control/')
      ? new Response(await stage.control(request.url, scopes))
      : Promise.resolve(routes(request, ...rest)).catch(explain);
}
