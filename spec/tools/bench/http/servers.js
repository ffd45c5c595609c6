// Each wires the same routes into Express, with a transaction that ends when the response does.
import { loadApp, writeApp } from '../app/files.js';
import { loadLibrary } from '../libraries/index.js';
import { workloads } from '../workloads.js';

const { shape } = workloads.transaction;
const inputOf = (req) => ({ id: Number(req.params.id) });
const answer = (res, top) => res.json({ service: top.constructor.name, id: top.input.id });

/** The least that a careful handler does: begin, and commit or roll back once the response has closed. */
const driven = (id, name) => async () => {
  const configuration = new Map((await loadLibrary(id, 'transaction')).configurations).get(name);
  const app = await loadApp(writeApp(shape, configuration));
  const { begin, open, get } = configuration.create(app, shape);
  const handlers = app.routes.map((route) => async (req, res) => {
    const transaction = await begin();
    res.on('close', () =>
      transaction.end(!res.writableFinished || res.statusCode >= 500).catch(console.error),
    );
    answer(res, get(open(inputOf(req), transaction), route));
  });
  return { app, handlers };
};

async function tenon() {
  const { createContainer } = await import('tenon-di');
  const { requestScopes } = await import('tenon-di/express');
  const { definitionsOf } = await import('../libraries/tenon.js');
  const factory = ({ name }) => `(answer) => ({ ${name} }, req, res) => answer(res, ${name})`;
  const app = await loadApp(writeApp(shape, { destructures: true, factory }));
  const scopes = requestScopes(createContainer(definitionsOf(app, shape)), { input: inputOf });
  return { app, handlers: app.routes.map((route) => scopes.handle(route.factory(answer))) };
}

/** Each gives its application, and one handler for each route. */
export const servers = {
  hand: driven('hand', 'constructor calls'),
  tenon,
  'awilix-proxy': driven('awilix-proxy', 'factories'),
  'awilix-classic': driven('awilix-classic', 'factories'),
};
