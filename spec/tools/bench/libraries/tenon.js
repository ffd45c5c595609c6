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

const RUNS = { interface: { methods: ['run'] } };
const REQUEST = { type: 'object', properties: { id: { type: 'number', required: true } } };

function define({ Class, lifetime, disposer, needs }, shape) {
  if (lifetime === 'singleton') return asClass(Class);
  const options = { lifetime };
  if (disposer) options.dispose = 'dispose';
  if (shape.needs) {
    options.need = Object.fromEntries(needs.filter((name) => name !== INPUT).map((name) => [name, RUNS]));
  }
  return asClass(Class, options);
}

export function definitionsOf(app, shape) {
  const definitions = {};
  if (shape.lifetime === 'scoped')
    definitions[INPUT] = shape.needs ? asInput({ schema: REQUEST }) : asInput();
  if (shape.transaction) {
    definitions[app.transaction.key] = asFunction(app.transaction.factory, {
      lifetime: 'scoped',
      dispose: (transaction, { failed }) => transaction.end(failed),
    });
  }
  for (const service of app.services) definitions[service.key] = define(service, shape);
  return definitions;
}

const creator = (options) => (app, shape) => {
  const container = createContainer(definitionsOf(app, shape), options);
  return {
    resolve: (service) => resolve(container, service.key),
    open: (input) => createScope(container, { input }),
    get: shape.transaction
      ? (scope, route) => resolveAsync(scope, route.key)
      : (scope, route) => resolve(scope, route.key),
    close: (scope) => dispose(scope),
  };
};

function listening(app, shape) {
  // The event is kept, so that making it cannot be optimised away.
  const log = { count: 0, last: null };
  const onEvent = (event) => {
    log.count++;
    log.last = event;
  };
  return { ...creator({ onEvent })(app, shape), heard: () => log.count };
}

const REQUESTS = ['transaction', 'request'];
const defaults = {
  workloads: [...REQUESTS, 'transient', 'singleton', 'cold', 'disposers'],
  destructures: true,
  create: creator(),
};
const variant = (changes) => ({ defaults: { ...defaults, workloads: REQUESTS, ...changes } });

export const configurations = { defaults };
export const closures = variant({
  workloads: [...REQUESTS, 'transient', 'disposers'],
  create: creator({ codegen: false }),
});
export const opts = variant({ workloads: ['request'], readsOpts: true });
export const needs = variant({ shape: { needs: true } });
export const events = variant({ shape: { events: true }, create: listening });
