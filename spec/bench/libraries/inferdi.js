import { Container } from '@inferdi/inferdi';
import { fromLookups } from '../app/factories.js';

const byClass = (container, { key, Class, keys, lifetime }) =>
  container.registerClass(key, Class, keys, lifetime);
const byFactory = (container, { key, factory, lifetime }) =>
  container.registerFactory(key, factory, lifetime);

const creator = (register) => (app, shape) => {
  const container = new Container({ strict: false });
  for (const service of app.services) register(container, service);
  return {
    resolve: (service) => container.get(service.key),
    open: (input) => container.createScope().registerValue(app.input, input),
    get: (scope, route) => scope.get(route.key),
    // Its synchronous disposal is enough where nothing is async.
    close: shape.disposers || shape.async ? (scope) => scope.dispose() : (scope) => scope[Symbol.dispose](),
  };
};

const classes = {
  workloads: ['request', 'transient', 'singleton', 'cold', 'disposers'],
  create: creator(byClass),
};
const factories = {
  workloads: ['request', 'transient', 'cold', 'disposers', 'async'],
  factory: fromLookups((key) => `c.get(${key})`),
  create: creator(byFactory),
};

export const configurations = {
  'factories, symbol keys': {
    ...factories,
    workloads: ['request', 'transient', 'disposers', 'async'],
    symbols: true,
  },
  classes,
  'classes, symbol keys': { ...classes, workloads: ['singleton'], symbols: true },
  factories,
};

export const notes = {
  async: 'InferDI injects the promise, so each dependant is an async factory that awaits it.',
};
