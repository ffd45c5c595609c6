// The stage as a Fastify app.
import { Readable } from 'node:stream';
import Fastify from 'fastify';
import { fastifyScopes } from 'tenon-di/fastify';
import { sendRaw } from './raw.ts';
import type { Reply } from './script.ts';
import type { Act, Stage } from './stage.ts';

function send(reply, given: Reply) {
  const { status, headers = {}, body, json, redirect, head, after } = given;
  if (head === 'fixed' || head === 'flushed') sendRaw(reply.hijack().raw, given);
  else if (redirect) reply.headers(headers).redirect(redirect, status);
  else {
    const payload = typeof body === 'object' ? Readable.from(body, { objectMode: false }) : (json ?? body);
    reply.code(status).headers(headers).send(payload);
  }
  return after?.() ?? reply;
}

const pluginOf = (act: Act) => async (outer) => {
  const scopes = fastifyScopes(...act.settings((request) => request.url));
  const answer = async (services, request, reply) =>
    send(reply, await act.play(services, scopes, request, request.url));
  outer.get('/control/*', (request) => act.control(request.url, scopes));
  await outer.register(async (routes) => {
    await routes.register(scopes.plugin);
    routes
      .addHook('onRequest', async (request, reply) => {
        const early = await act.hook(request.url, () => request.scope);
        if (early) return send(reply, early);
      })
      .get(
        '/handle/*',
        scopes.handle(({ tx, signal }, request, reply) => answer({ tx, signal }, request, reply)),
      )
      .get('/plain/*', async (request, reply) => answer(await act.servicesIn(request.scope), request, reply))
      .get(
        '/handle-bare/*',
        scopes.handle((_services, request, reply) => answer({}, request, reply)),
      )
      .get('/plain-bare/*', (request, reply) => answer({}, request, reply));
  });
};

export async function fastifyApp(stage: Stage, options = {}) {
  const fastify = Fastify(options);
  for (const [name, act] of Object.entries(stage))
    await fastify.register(pluginOf(act), { prefix: `/${name}` });
  return fastify;
}
