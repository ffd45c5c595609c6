import {
  asClass,
  asFunction,
  asInput,
  createContainer,
  createScope,
  dispose,
  resolve,
  resolveAsync,
} from 'tenon-di';
import { INPUT } from '../app/design.js';
import { className } from '../app/source.js';

const RUNS = { interface: { methods: ['run'] } };
const REQUEST = { type: 'object', properties: { id: { type: 'number', required: true } } };

function define({ Class, factory, async, lifetime, disposer, needs }, shape) {
  if (lifetime === 'singleton') return asClass(Class);
  const options = { lifetime };
  if (disposer) options.dispose = 'dispose';
  if (shape.needs) {
    options.need = Object.fromEntries(needs.filter((name) => name !== INPUT).map((name) => [name, RUNS]));
  }
  return async ? asFunction(factory, options) : asClass(Class, options);
}

export function definitionsOf(app, shape) {
  const definitions = {};
  if (shape.lifetime === 'scoped')
    definitions[INPUT] = shape.needs ? asInput({ schema: REQUEST }) : asInput();
  for (const service of app.services) definitions[service.key] = define(service, shape);
  return definitions;
}

const configuration = (options) => ({
  workloads: ['request', 'transient', 'singleton', 'cold', 'disposers', 'needs', 'async'],
  destructures: true,
  factory: (one) =>
    one.async ? `async ({ ${one.needs} }) => new ${className(one)}({ ${one.needs} })` : null,
  create(app, shape) {
    const container = createContainer(definitionsOf(app, shape), options);
    return {
      resolve: (service) => resolve(container, service.key),
      open: (input) => createScope(container, { input }),
      get: shape.async
        ? (scope, route) => resolveAsync(scope, route.key)
        : (scope, route) => resolve(scope, route.key),
      close: (scope) => dispose(scope),
    };
  },
});

export const configurations = { defaults: configuration() };
export const closures = {
  defaults: {
    ...configuration({ codegen: false }),
    workloads: ['request', 'transient', 'disposers', 'needs', 'async'],
  },
};
