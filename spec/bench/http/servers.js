// Each wires the same routes into Express, with the library's own way of giving a request its scope.
import { loadApp, writeApp } from '../app/files.js';
import { loadLibrary } from '../libraries/index.js';
import { workloads } from '../workloads.js';

const { shape } = workloads.request;
const inputOf = (req) => ({ id: Number(req.params.id) });
const answer = (res, top) => res.json({ service: top.constructor.name, id: top.input.id });

/** A library that is driven by hand: open, resolve, and dispose once the response has closed. */
const driven = (id, name) => async () => {
  const configuration = new Map((await loadLibrary(id, 'request')).configurations).get(name);
  const app = await loadApp(writeApp(shape, configuration));
  const { open, get, close } = configuration.create(app, shape);
  return app.routes.map((route) => (req, res) => {
    const scope = open(inputOf(req));
    if (id !== 'hand') res.once('close', () => close(scope));
    answer(res, get(scope, route));
  });
};

async function tenon() {
  const { createContainer } = await import('tenon-di');
  const { requestScopes } = await import('tenon-di/express');
  const { definitionsOf } = await import('../libraries/tenon.js');
  const factory = ({ name }) => `(answer) => ({ ${name} }, req, res) => answer(res, ${name})`;
  const app = await loadApp(writeApp(shape, { destructures: true, factory }));
  const scopes = requestScopes(createContainer(definitionsOf(app, shape)), { input: inputOf });
  return app.routes.map((route) => scopes.handle(route.factory(answer)));
}

/** Each gives one handler for each route. */
export const servers = {
  hand: driven('hand', 'constructor calls'),
  tenon,
  'awilix-proxy': driven('awilix-proxy', 'factories'),
  'awilix-classic': driven('awilix-classic', 'factories'),
};
