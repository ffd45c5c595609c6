import { asClass, asFunction, asValue, createContainer } from 'awilix';
import { fromLookups, fromParameters } from '../app/factories.js';
import { handing } from './handing.js';

const LIFETIMES = { singleton: 'SINGLETON', scoped: 'SCOPED', transient: 'TRANSIENT' };
const CLASSES = ['transaction', 'request', 'transient', 'singleton', 'cold', 'disposers'];
const FACTORIES = ['transaction', 'request', 'transient', 'cold', 'disposers'];

const byClass = ({ Class }, options) => asClass(Class, options);
const byFactory = ({ factory }, options) => asFunction(factory, options);
const byResolver = ({ factory }, { lifetime, dispose }) => ({ resolve: factory, lifetime, dispose });
const close = (instance) => instance.dispose();

const creator = (injectionMode, toResolver) => (app, shape) => {
  const container = createContainer({ injectionMode, strict: false });
  const resolvers = {};
  for (const service of app.services) {
    const options = { lifetime: LIFETIMES[service.lifetime] };
    if (service.disposer) options.dispose = close;
    resolvers[service.key] = toResolver(service, options);
  }
  container.register(resolvers);
  const subject = {
    resolve: (service) => container.resolve(service.key),
    open: (input) => container.createScope().register({ input: asValue(input) }),
    get: (scope, route) => scope.resolve(route.key),
    close: (scope) => scope.dispose(),
  };
  const open = (input, transaction) =>
    container.createScope().register({ input: asValue(input), transaction: asValue(transaction) });
  return shape.transaction ? handing(app, subject, { open }) : subject;
};

export const proxy = {
  classes: { workloads: CLASSES, destructures: true, create: creator('PROXY', byClass) },
  factories: {
    workloads: FACTORIES,
    factory: fromLookups((key) => `c[${key}]`),
    create: creator('PROXY', byFactory),
  },
};

export const classic = {
  classes: { workloads: CLASSES, create: creator('CLASSIC', byClass) },
  factories: { workloads: FACTORIES, factory: fromParameters, create: creator('CLASSIC', byFactory) },
};

/** A resolver written by hand for each service, which skips both injection modes and the signature parser. */
export const resolvers = {
  'custom resolvers': {
    workloads: FACTORIES,
    factory: fromLookups((key) => `c.resolve(${key})`),
    create: creator('PROXY', byResolver),
  },
};

export const notes = {
  disposers: 'Awilix runs disposers in parallel, not dependants first.',
};
