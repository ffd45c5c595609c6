import { className } from '../app/source.js';
import { handing } from './handing.js';

const construct = (service) => `new ${className(service)}(${service.needs.join(', ')})`;

/** A route is one function of straight-line constructor calls. */
function factory(top, { services }) {
  const tree = top.lifetime === 'singleton' ? [] : services.filter(({ route }) => route === top.route);
  if (top !== tree.at(-1)) return null;
  const steps = tree.map((one) => `const ${one.name} = ${construct(one)};`);
  const owned = tree.filter(({ disposer }) => disposer).reverse();
  const closing = owned.map(
    ({ name, disposer }) => `${disposer === 'async' ? 'await ' : ''}${name}.dispose();`,
  );
  const close = owned.length ? `scope.close = async () => { ${closing.join(' ')} };` : '';
  return `(input, ${close ? 'scope' : 'transaction'}) => { ${steps.join(' ')} ${close} return ${top.name}; }`;
}

function extra(services) {
  const singletons = services.filter(({ lifetime }) => lifetime === 'singleton');
  return `let ${singletons.map(({ name }) => name)};
export function wire() { return [${singletons.map((one) => `${one.name} = ${construct(one)}`).join(',\n')}]; }`;
}

function create(app, { disposers, transaction }) {
  const singletons = app.wire();
  const resolve = (service) => (service.route < 0 ? singletons[service.index] : service.factory());
  if (transaction) {
    const get = (scope, route) => route.factory(scope.input, scope.transaction);
    return handing(app, { resolve, get }, { open: (input, transaction) => ({ input, transaction }) });
  }
  if (!disposers)
    return { resolve, open: (input) => input, get: (input, route) => route.factory(input), close() {} };
  return {
    resolve,
    open: (input) => ({ input, close: null }),
    get: (scope, route) => route.factory(scope.input, scope),
    close: (scope) => scope.close(),
  };
}

export const configurations = {
  'constructor calls': {
    workloads: ['transaction', 'request', 'transient', 'singleton', 'cold', 'disposers'],
    factory,
    extra,
    create,
  },
};
