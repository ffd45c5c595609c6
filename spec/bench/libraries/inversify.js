import { Container, decorate, inject, injectable } from 'inversify';
import { fromSettled } from '../app/factories.js';

const SCOPES = { singleton: 'inSingletonScope', scoped: 'inRequestScope', transient: 'inTransientScope' };
const HOT = ['request', 'transient', 'singleton', 'async'];

const toFactory = (binding, { factory, keys }) => binding.toResolvedValue(factory, keys);

function toClass(binding, service) {
  if (service.async) return toFactory(binding, service);
  for (const [at, key] of service.keys.entries()) decorate(inject(key), service.Class, at);
  decorate(injectable(), service.Class);
  return binding.to(service.Class);
}

const creator = (to, jitless) => (app, shape) => {
  const container = new Container({ jitless });
  // A child container per request would be planned anew each time. Every input is read before `get` returns,
  // so a variable is enough.
  let current;
  container.bind(app.input).toDynamicValue(() => current);
  for (const service of app.services) to(container.bind(service.key), service)[SCOPES[service.lifetime]]();
  return {
    resolve: (service) => container.get(service.key),
    open: (input) => input,
    get(input, route) {
      current = input;
      return shape.async ? container.getAsync(route.key) : container.get(route.key);
    },
    close() {},
  };
};

export const configurations = {
  'factories, jitless': { workloads: ['cold'], factory: fromSettled, create: creator(toFactory, true) },
  'classes, jitless': { workloads: ['cold'], create: creator(toClass, true) },
  'factories, JIT': { workloads: [...HOT, 'cold'], factory: fromSettled, create: creator(toFactory, false) },
  'classes, JIT': { workloads: HOT, factory: fromSettled, create: creator(toClass, false) },
};

const ONE_CALL =
  'InversifyJS opens and disposes nothing: its request scope lasts one `get`, and the input is passed in a variable.';
export const notes = { request: ONE_CALL, async: ONE_CALL };
export const cannot = { disposers: 'it deactivates singletons only' };
