// The stage as an Express router. Over HTTP/2 it runs with no application, and so with only Node's own methods.
import { requestScopes } from 'tenon-di/express';
import { sendRaw } from './raw.ts';
import type { Reply } from './script.ts';
import type { Act, Stage } from './stage.ts';

function send(res, reply: Reply) {
  const { status, headers, json, redirect, after } = reply;
  if (res.json && json) res.status(status).set(headers).json(json);
  else if (res.redirect && redirect) res.set(headers).redirect(status, redirect);
  else sendRaw(res, reply);
  return after?.();
}

function routerOf(express, act: Act) {
  const scopes = requestScopes(...act.settings((req) => req.originalUrl));
  const answer = async (services, req, res) =>
    send(res, await act.play(services, scopes, req, req.originalUrl));
  return express
    .Router()
    .use('/control', async (req, res) => res.end(await act.control(req.originalUrl, scopes)))
    .use(scopes.middleware)
    .use((req, res, next) => {
      act.hook(req.originalUrl, () => req.scope).then((reply) => (reply ? send(res, reply) : next()), next);
    })
    .use(
      '/handle',
      scopes.handle(({ tx, signal }, req, res) => answer({ tx, signal }, req, res)),
    )
    .use('/plain', (req, res, next) => {
      act
        .servicesIn(req.scope)
        .then((services) => answer(services, req, res))
        .catch(next);
    })
    .use(
      '/handle-bare',
      scopes.handle((_services, req, res) => answer({}, req, res)),
    )
    .use('/plain-bare', (req, res, next) => void answer({}, req, res).catch(next))
    .use(scopes.errors)
    .use((error, _req, res, _next) => send(res, { status: error.status ?? 500, body: error.message }));
}

export function expressRouter(express, stage: Stage) {
  const router = express.Router();
  for (const [name, act] of Object.entries(stage)) router.use(`/${name}`, routerOf(express, act));
  return router;
}
