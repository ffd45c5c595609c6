import { Container } from '@inferdi/inferdi';
import { fromLookups } from '../app/factories.js';
import { handing } from './handing.js';

const byClass = (container, { key, Class, keys, lifetime }) =>
  container.registerClass(key, Class, keys, lifetime);
const byFactory = (container, { key, factory, lifetime }) =>
  container.registerFactory(key, factory, lifetime);

const creator = (register) => (app, shape) => {
  const container = new Container({ strict: false });
  for (const service of app.services) register(container, service);
  const subject = {
    resolve: (service) => container.get(service.key),
    open: (input) => container.createScope().registerValue(app.input, input),
    get: (scope, route) => scope.get(route.key),
    // Its synchronous disposal is enough where nothing is async.
    close: shape.disposers ? (scope) => scope.dispose() : (scope) => scope[Symbol.dispose](),
  };
  const { key } = app.transaction;
  const open = (input, transaction) =>
    container.createScope().registerValue(app.input, input).registerValue(key, transaction);
  return shape.transaction ? handing(app, subject, { open }) : subject;
};

const classes = {
  workloads: ['transaction', 'request', 'transient', 'singleton', 'cold', 'disposers'],
  create: creator(byClass),
};
const factories = {
  workloads: ['transaction', 'request', 'transient', 'cold', 'disposers'],
  factory: fromLookups((key) => `c.get(${key})`),
  create: creator(byFactory),
};

export const configurations = {
  'factories, symbol keys': {
    ...factories,
    workloads: ['transaction', 'request', 'transient', 'disposers'],
    symbols: true,
  },
  classes,
  'classes, symbol keys': { ...classes, workloads: ['singleton'], symbols: true },
  factories,
};
