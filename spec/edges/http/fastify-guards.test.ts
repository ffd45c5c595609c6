// A wrapped hook that has replied stops the request, although it does not return the reply.
import Fastify from 'fastify';
import { asFunction, asValue, createContainer } from 'tenon-di';
import { fastifyScopes } from 'tenon-di/fastify';
import { describe, expect, it } from 'vitest';
import { turn } from './support.ts';

const GUARDS = {
  'at once': ({ isAllowed }, _request, reply) => {
    if (!isAllowed) reply.code(401).send('no');
  },
  'after a lookup': async ({ isAllowed }, _request, reply) => {
    await turn();
    if (!isAllowed) reply.code(401).send('no');
  },
  'by a redirect, with something to commit': ({ isAllowed, tx }, _request, reply) => {
    if (tx && !isAllowed) reply.redirect('/sign-in');
  },
};

describe.each(['onRequest', 'preParsing', 'preValidation', 'preHandler'])('a guard in %s', (hook) => {
  async function remove(guard, isAllowed: boolean) {
    const tx = asFunction(() => ({}), { lifetime: 'scoped', commit: turn });
    const scopes = fastifyScopes(createContainer({ isAllowed: asValue(isAllowed), tx }));
    // While this hook is at work, Fastify does not count the reply as sent.
    const fastify = Fastify().addHook('onSend', turn);
    await fastify.register(scopes.plugin);
    let removed = 0;
    fastify.delete('/', { [hook]: scopes.handle(guard) }, async () => ++removed);
    const { statusCode } = await fastify.inject({ method: 'DELETE', url: '/' });
    await fastify.close();
    return { statusCode, removed };
  }

  it.each(Object.entries(GUARDS))('stops the handler if it refuses %s', async (how, guard) => {
    expect(await remove(guard, false)).toEqual({
      statusCode: how.includes('redirect') ? 302 : 401,
      removed: 0,
    });
    expect(await remove(guard, true)).toEqual({ statusCode: 200, removed: 1 });
  });
});
