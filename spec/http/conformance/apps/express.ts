// The stage as an Express router. It uses only Node's own methods, so that it also runs over HTTP/2.
import { Readable } from 'node:stream';
import { requestScopes } from 'tenon-di/express';
import type { Reply, Stage } from './stage.ts';

function send(res, { status, headers = {}, body }: Reply) {
  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  if (typeof body === 'string') res.end(body);
  // Plain code says that it has finished by ending the response, even if the client has left.
  else Readable.from(body).pipe(res.on('close', () => res.end()));
}

export function expressRouter(express, stage: Stage) {
  const scopes = requestScopes(...stage.settings((req) => req.originalUrl));
  return express
    .Router()
    .use('/control', async (req, res) => res.end(await stage.control(req.originalUrl, scopes)))
    .use(scopes.middleware)
    .use((req, res, next) => {
      stage.hook(req.originalUrl, () => req.scope).then((reply) => (reply ? send(res, reply) : next()), next);
    })
    .use(
      '/handle',
      scopes.handle(async ({ tx, signal }, req, res) =>
        send(res, await stage.play({ tx, signal }, scopes, req)),
      ),
    )
    .use('/plain', (req, res, next) => {
      stage
        .servicesIn(req.scope)
        .then((services) => stage.play(services, scopes, req))
        .then((reply) => send(res, reply), next);
    })
    .use(scopes.errors)
    .use((error, _req, res, _next) => send(res, { status: error.status ?? 500, body: error.message }));
}
