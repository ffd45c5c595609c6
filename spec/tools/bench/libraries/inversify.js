import { Container, decorate, inject, injectable } from 'inversify';
import { fromParameters } from '../app/factories.js';
import { handing } from './handing.js';

const SCOPES = { singleton: 'inSingletonScope', scoped: 'inRequestScope', transient: 'inTransientScope' };
const HOT = ['transaction', 'request', 'transient', 'singleton'];

const toFactory = (binding, { factory, keys }) => binding.toResolvedValue(factory, keys);

function toClass(binding, service) {
  for (const [at, key] of service.keys.entries()) decorate(inject(key), service.Class, at);
  decorate(injectable(), service.Class);
  return binding.to(service.Class);
}

const creator = (to, jitless) => (app, shape) => {
  const container = new Container({ jitless });
  // A child container per request would be planned anew each time. Every input is read before `get` returns,
  // so a variable is enough.
  let current;
  let transaction;
  container.bind(app.input).toDynamicValue(() => current);
  for (const service of app.services) to(container.bind(service.key), service)[SCOPES[service.lifetime]]();
  const subject = {
    resolve: (service) => container.get(service.key),
    open: (input) => input,
    get(input, route) {
      current = input;
      return container.get(route.key);
    },
    close() {},
  };
  if (!shape.transaction) return subject;

  container.bind(app.transaction.key).toDynamicValue(() => transaction);
  return handing(app, subject, {
    open: (input, transaction) => ({ input, transaction }),
    get(scope, route) {
      current = scope.input;
      transaction = scope.transaction;
      return container.get(route.key);
    },
  });
};

export const configurations = {
  'factories, jitless': { workloads: ['cold'], factory: fromParameters, create: creator(toFactory, true) },
  'classes, jitless': { workloads: ['cold'], create: creator(toClass, true) },
  'factories, JIT': {
    workloads: [...HOT, 'cold'],
    factory: fromParameters,
    create: creator(toFactory, false),
  },
  'classes, JIT': { workloads: HOT, create: creator(toClass, false) },
};

const ONE_CALL =
  'InversifyJS opens and disposes nothing: its request scope lasts one `get`, and the input is passed in a variable.';
export const notes = { request: ONE_CALL, transaction: ONE_CALL };
export const cannot = { disposers: 'it deactivates singletons only' };
