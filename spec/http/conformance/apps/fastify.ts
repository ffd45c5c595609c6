// The stage as a Fastify app.
import { Readable } from 'node:stream';
import Fastify from 'fastify';
import { fastifyScopes } from 'tenon-di/fastify';
import type { Reply, Stage } from './stage.ts';

const send = (reply, { status, headers = {}, body }: Reply) =>
  reply
    .code(status)
    .headers(headers)
    .send(typeof body === 'string' ? body : Readable.from(body, { objectMode: false }));

export async function fastifyApp(stage: Stage, options = {}) {
  const scopes = fastifyScopes(...stage.settings((request) => request.url));
  const fastify = Fastify(options).get('/control/*', (request) => stage.control(request.url, scopes));
  return await fastify.register(async (routes) => {
    await routes.register(scopes.plugin);
    routes
      .addHook('onRequest', async (request, reply) => {
        const early = await stage.hook(request.url, () => request.scope);
        if (early) return send(reply, early);
      })
      .get(
        '/handle/*',
        scopes.handle(async ({ tx, signal }, request, reply) =>
          send(reply, await stage.play({ tx, signal }, scopes, request)),
        ),
      )
      .get('/plain/*', async (request, reply) =>
        send(reply, await stage.play(await stage.servicesIn(request.scope), scopes, request)),
      );
  });
}
