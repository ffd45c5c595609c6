// Runs a Fastify handler to its end, in each of the ways in which Fastify lets it reply.
import type { FastifyReply } from 'fastify';
import { onceOver } from './closing.ts';
import { type FastifyLifetime, watchSend } from './fastify-lifetime.ts';

/**
 * `run` must pass the handler's result straight to `note`. A reply is a thenable, so a promise would wait for
 * it.
 */
export async function serveReply(
  lifetime: FastifyLifetime,
  reply: FastifyReply,
  kind: 'plain' | 'handle' | 'hook',
  run: (note: (returned: unknown) => unknown) => unknown,
): Promise<unknown> {
  let repliesItself = false;
  let hasEnded = false;
  const note = (returned: unknown): unknown => {
    repliesItself = returned === reply || (returned === undefined && kind !== 'hook');
    return repliesItself ? undefined : returned;
  };
  const end = (): void => {
    if (hasEnded) return;
    hasEnded = true;
    lifetime.passOn();
    lifetime.endHandler(note);
  };

  lifetime.beginHandler(note);
  onceStuck(reply, end);
  const hasSent = kind === 'hook' ? watchSend(reply) : undefined;
  try {
    const payload = await run(note);
    // Fastify sends no empty reply to a client that has left, but a plain handler may reply from a callback.
    const isDone = kind === 'handle' || (kind === 'plain' && !repliesItself);
    if (payload === undefined && isDone) lifetime.expectNoEnd();
    // Returning the reply stops Fastify from going on to the handler while an `onSend` hook is still at work.
    if (repliesItself || hasSent?.()) return reply;
    // Fastify would send an empty reply beside one whose head has not left yet.
    return payload === undefined && lifetime.hasSent?.() ? reply : payload;
  } catch (thrown) {
    if (lifetime.takeLate(thrown)) return reply;
    if (reply.sent || reply.raw.headersSent) lifetime.expectNoEnd();
    throw lifetime.caught(thrown);
  } finally {
    end();
  }
}

/** An async handler that returns or awaits its reply never goes on if the client leaves before the reply is sent. */
function onceStuck(reply: FastifyReply, listener: () => void): void {
  const { then } = reply;
  // Named first: V8 puts a function that is written straight into a property in old space, where it keeps the request.
  const watched: FastifyReply['then'] = (resolve, reject) => {
    let isWaiting = true;
    const resume = (error?: Error): void => {
      isWaiting = false;
      if (error) reject?.(error);
      else resolve();
    };
    // A later turn, so that Fastify has heard of it too.
    const check = (): unknown => isWaiting && !reply.sent && setTimeout(() => isWaiting && listener());
    then.call(reply, resume, resume);
    if (isWaiting) onceOver(reply.request.raw.socket, reply.raw, check);
  };
  // biome-ignore lint/suspicious/noThenProperty: the reply is a thenable already
  reply.then = watched;
}
