// One route on each framework, which asks for the service `user` and answers "ok".
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import { resolveAsync } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { onTestFinished, vi } from 'vitest';
import { EXPRESSES, listen } from './support.ts';

export interface Route {
  readonly app: unknown;
  readonly inputs?: object;
  readonly options?: object;
  /** Stands in for the application's error handler. Without it, the framework answers as it does in production. */
  readonly onError?: (error: unknown) => void;
}

type Style = 'a wrapped handler' | 'a plain handler' | 'plain middleware';

const userOf = (scope) => resolveAsync(scope, 'user');
const HANDLED = 418;

const viaExpress =
  (express) =>
  async (style: Style, { app, inputs, options, onError }: Route) => {
    const scopes = requestScopes(app, inputs, options);
    const web = express().set('env', 'production').use(scopes.middleware);
    if (style === 'a wrapped handler')
      web.use(scopes.handle(({ user }, _req, res) => user && res.send('ok')));
    else web.use((req, res, next) => userOf(req.scope).then(() => res.send('ok'), next));
    web.use(scopes.errors);
    if (onError) web.use((error, _req, res, _next) => onError(error) ?? res.sendStatus(HANDLED));
    return fetch((await listen(web)).url);
  };

const viaKoa =
  (Koa) =>
  async (style: Style, { app, inputs, options, onError }: Route) => {
    const scopes = koaScopes(app, inputs, options);
    const koa = new Koa().use(scopes.middleware);
    if (onError) koa.on('error', (error) => onError(error));
    if (style === 'a wrapped handler')
      koa.use(scopes.handle(({ user }, ctx) => user && Reflect.set(ctx, 'body', 'ok')));
    else koa.use((ctx) => userOf(ctx.scope).then(() => (ctx.body = 'ok')));
    return fetch((await listen(koa.callback())).url);
  };

async function viaFastify(style: Style, { app, inputs, options, onError }: Route) {
  const scopes = fastifyScopes(app, inputs, options);
  const fastify = Fastify({ forceCloseConnections: true });
  onTestFinished(() => fastify.close());
  await fastify.register(scopes.plugin);
  if (onError)
    fastify.setErrorHandler((error, _request, reply) => onError(error) ?? reply.code(HANDLED).send());
  const plain = (request) => userOf(request.scope).then(() => 'ok');
  if (style === 'a wrapped handler') {
    fastify.get(
      '/',
      scopes.handle(({ user }) => user && 'ok'),
    );
  } else if (style === 'a plain handler') fastify.get('/', plain);
  else fastify.addHook('preHandler', plain).get('/', () => 'ok');
  return fetch(await fastify.listen({ host: '127.0.0.1', port: 0 }));
}

async function viaHono(style: Style, { app, inputs, options, onError }: Route) {
  const scopes = honoScopes(app, inputs, options);
  const hono = new Hono().use(scopes.middleware);
  if (onError) hono.onError((error, c) => onError(error) ?? c.body(null, HANDLED));
  if (style === 'a wrapped handler') hono.use(scopes.handle(({ user }, c) => user && c.text('ok')));
  else if (style === 'a plain handler') hono.get((c) => userOf(c.var.scope).then(() => c.text('ok')));
  else hono.use((c, next) => userOf(c.var.scope).then(next)).get((c) => c.text('ok'));
  return hono.request('/');
}

/** The handler rejects, and the host decides what to answer. */
export function viaFetch({ app, inputs, options }: Route): Promise<Response> {
  const handler = fetchScopes(app, inputs, options).handle(({ user }) => user && new Response('ok'));
  return Promise.resolve(handler(new Request('http://127.0.0.1/')));
}

const HANDLERS: Style[] = ['a wrapped handler', 'a plain handler'];
const FRAMEWORKS = [
  ...EXPRESSES.map(([name, express]) => [name, viaExpress(express), HANDLERS] as const),
  ['Koa 3', viaKoa(Koa3), HANDLERS],
  ['Koa 2', viaKoa(Koa2), HANDLERS],
  ['Fastify', viaFastify, [...HANDLERS, 'plain middleware']],
  ['Hono', viaHono, [...HANDLERS, 'plain middleware']],
] as const;

export const ROUTES = FRAMEWORKS.flatMap(([framework, via, styles]) =>
  styles.map((style) => ({
    framework,
    style,
    /** All that the client gets, and what the framework wrote to the console. */
    async send(route: Route) {
      const log = vi.spyOn(console, 'error').mockImplementation(() => {});
      onTestFinished(() => log.mockRestore());
      const response = await via(style, route);
      const body = await response.text();
      return {
        status: response.status,
        headers: Object.fromEntries(response.headers),
        body,
        log: log.mock.calls,
      };
    },
  })),
);
