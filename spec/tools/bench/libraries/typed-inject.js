import { createInjector, Scope } from 'typed-inject';
import { fromParameters } from '../app/factories.js';
import { handing } from './handing.js';

const scopeOf = ({ lifetime }) => (lifetime === 'transient' ? Scope.Transient : Scope.Singleton);
const byClass = (injector, service) => injector.provideClass(service.key, service.Class, scopeOf(service));
const byFactory = (injector, service) =>
  injector.provideFactory(service.key, service.factory, scopeOf(service));

/** A lookup walks the chain of providers, so each route gets a chain of only the singletons it uses. */
function shortChain(root, tree, app) {
  const used = app.singletons.filter(({ key }) => tree.some(({ keys }) => keys.includes(key)));
  return used.reduce((injector, { key }) => injector.provideValue(key, root.resolve(key)), createInjector());
}

const creator = (provide) => (app, shape) => {
  for (const { Class, factory, keys } of app.services) (factory ?? Class).inject = keys;
  const root = app.singletons.reduce(provide, createInjector());
  const chains = app.trees.map((tree) => {
    const chain = shortChain(root, tree, app);
    return shape.lifetime === 'transient' ? tree.reduce(provide, chain) : chain;
  });
  const subject = {
    resolve: (service) => (service.route < 0 ? root : chains[service.route]).resolve(service.key),
    open: (input) => ({ input, injector: null }),
    get(scope, { route, key }) {
      scope.injector = chains[route].provideValue(app.input, scope.input);
      return app.trees[route].reduce(provide, scope.injector).resolve(key);
    },
    close: (scope) => scope.injector.dispose(),
  };
  if (!shape.transaction) return subject;

  return handing(app, subject, {
    open: (input, transaction) => ({ input, transaction, injector: null }),
    get(scope, { route, key }) {
      scope.injector = chains[route].provideValue(app.input, scope.input);
      const handed = scope.injector.provideValue(app.transaction.key, scope.transaction);
      return app.trees[route].reduce(provide, handed).resolve(key);
    },
    // An injector keeps its children until they are disposed.
    close: subject.close,
  });
};

export const configurations = {
  classes: {
    workloads: ['transaction', 'request', 'transient', 'singleton', 'cold', 'disposers'],
    create: creator(byClass),
  },
  factories: {
    workloads: ['transaction', 'request', 'transient', 'cold', 'disposers'],
    factory: fromParameters,
    create: creator(byFactory),
  },
};

export const notes = {
  request:
    "typed-inject has no scoped lifetime: each request provides its route's 10 services to a child injector.",
};
