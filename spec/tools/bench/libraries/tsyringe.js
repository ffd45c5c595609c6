import 'reflect-metadata';
import tsyringe from 'tsyringe';
import { fromLookups } from '../app/factories.js';
import { handing } from './handing.js';

const {
  container: globalContainer,
  injectable,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
} = tsyringe;

const byClass = (scoped) => {
  const lifecycles = { singleton: Lifecycle.Singleton, scoped, transient: Lifecycle.Transient };
  return (container, { key, keys, Class, lifetime }) => {
    // What `@injectable()` and the compiler's metadata come to, with keys for types.
    Reflect.defineMetadata('design:paramtypes', keys, Class);
    injectable()(Class);
    container.register(key, { useClass: Class }, { lifecycle: lifecycles[lifetime] });
  };
};

const CACHES = {
  singleton: instanceCachingFactory,
  scoped: instancePerContainerCachingFactory,
  transient: (factory) => factory,
};
const byFactory = (container, { key, factory, lifetime }) =>
  container.register(key, { useFactory: CACHES[lifetime](factory) });

const inChild = (container, app) => ({
  open: (input) => container.createChildContainer().register(app.input, { useValue: input }),
  get: (scope, route) => scope.resolve(route.key),
  close: (scope) => scope.dispose(),
  handed: {
    open: (input, transaction) =>
      container
        .createChildContainer()
        .register(app.input, { useValue: input })
        .register(app.transaction.key, { useValue: transaction }),
  },
});

function inOneCall(container, app) {
  let current;
  let transaction;
  container.register(app.input, { useFactory: () => current });
  container.register(app.transaction.key, { useFactory: () => transaction });
  return {
    open: (input) => input,
    get(input, route) {
      current = input;
      return container.resolve(route.key);
    },
    close() {},
    handed: {
      open: (input, transaction) => ({ input, transaction }),
      get(scope, route) {
        current = scope.input;
        transaction = scope.transaction;
        return container.resolve(route.key);
      },
    },
  };
}

const creator = (register, requests) => (app, shape) => {
  // It has no other way to make a container, and a child finds its own registrations first.
  const container = globalContainer.createChildContainer();
  for (const service of app.services) register(container, service);
  const subject = { resolve: (service) => container.resolve(service.key), ...requests(container, app) };
  return shape.transaction ? handing(app, subject, subject.handed) : subject;
};

export const configurations = {
  'classes, resolution scope': {
    workloads: ['transaction', 'request', 'transient', 'singleton', 'cold'],
    create: creator(byClass(Lifecycle.ResolutionScoped), inOneCall),
  },
  'classes, resolution scope in a child': {
    workloads: ['disposers'],
    create: creator(byClass(Lifecycle.ResolutionScoped), inChild),
  },
  'classes, container scope': {
    workloads: ['transaction', 'request', 'disposers'],
    create: creator(byClass(Lifecycle.ContainerScoped), inChild),
  },
  factories: {
    workloads: ['transaction', 'request', 'transient', 'singleton', 'cold'],
    factory: fromLookups((key) => `c.resolve(${key})`),
    create: creator(byFactory, inChild),
  },
};

export const notes = {
  request:
    "TSyringe's resolution scope opens and disposes nothing: it lasts one `resolve`, and the input is passed in a variable.",
  disposers: 'TSyringe runs disposers in parallel, not dependants first.',
};
