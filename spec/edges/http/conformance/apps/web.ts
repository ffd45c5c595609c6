// The stage as a Hono app, and as a bare fetch handler.
import { Hono } from 'hono';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import type { Reply } from './script.ts';
import { type Act, byAct, type Stage } from './stage.ts';

/** An event stream is held with no call. */
function toResponse({ status, headers = {}, body, json, after }: Reply, scopes, request) {
  if (after) scopes.hold(request, after());
  if (json) return Response.json(json, { status, headers });
  const isHeld = typeof body !== 'object' || 'content-type' in headers;
  return new Response(isHeld ? body : scopes.stream(request, body), { status, headers });
}

/** Hono keeps what `c.header` was given, and copies it into later responses. */
function toHonoResponse(reply: Reply, scopes, c) {
  const { status, headers = {}, json, redirect } = reply;
  if (!json && !redirect) return toResponse(reply, scopes, c);
  for (const [name, value] of Object.entries(headers)) c.header(name, value);
  return json ? c.json(json, status) : c.redirect(redirect, status);
}

const explain = (error) => new Response(error.message, { status: error.status ?? 500 });

function honoOf(act: Act) {
  const scopes = honoScopes(...act.settings((c) => c.req.url));
  const answer = async (services, c) =>
    toHonoResponse(await act.play(services, scopes, c, c.req.url), scopes, c);
  return new Hono()
    .basePath('/:act')
    .get('/control/*', async (c) => c.text(await act.control(c.req.url, scopes)))
    .use(scopes.middleware)
    .use(async (c, next) => {
      const early = await act.hook(c.req.url, () => c.var.scope);
      return early ? toResponse(early, scopes, c) : next();
    })
    .get(
      '/handle/*',
      scopes.handle(({ tx, signal }, c) => answer({ tx, signal }, c)),
    )
    .get('/plain/*', async (c) => answer(await act.servicesIn(c.var.scope), c))
    .get(
      '/handle-bare/*',
      scopes.handle((_services, c) => answer({}, c)),
    )
    .get('/plain-bare/*', (c) => answer({}, c))
    .onError((error, c) => c.text(error.message, error.status ?? 500)).fetch;
}

function fetchOf(act: Act) {
  const scopes = fetchScopes(...act.settings((request) => request.url));
  const answer = async (services, request) =>
    toResponse(await act.play(services, scopes, request, request.url), scopes, request);
  const handled = scopes.handle(({ tx, signal }, request) => answer({ tx, signal }, request));
  const handledBare = scopes.handle((_services, request) => answer({}, request));
  const routes = scopes.handle(async (_services, request) => {
    const early = await act.hook(request.url, () => scopes.of(request));
    if (early) return toResponse(early, scopes, request);
    if (request.url.includes('/handle/')) return handled(request);
    if (request.url.includes('/handle-bare/')) return handledBare(request);
    if (request.url.includes('/plain-bare/')) return answer({}, request);
    return answer(await act.servicesIn(scopes.of(request)), request);
  });
  return async (request: Request, ...rest) =>
    request.url.includes('/control/')
      ? new Response(await act.control(request.url, scopes))
      : Promise.resolve(routes(request, ...rest)).catch(explain);
}

export const honoHandler = (stage: Stage) => byAct(stage, honoOf);
export const fetchHandler = (stage: Stage) => byAct(stage, fetchOf);
