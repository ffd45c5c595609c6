import { INPUT, TRANSACTION, TRANSACTION_SERVICE } from './design.js';

export const className = ({ name }) => name[0].toUpperCase() + name.slice(1);

const DISPOSERS = {
  sync: 'disposed = 0; dispose() { this.disposed++; }',
  async: 'disposed = 0; pause = null; async dispose() { await this.pause; this.disposed++; }',
  end: 'disposed = 0; pause = null; failed = null; async end(failed) { await this.pause; this.failed = failed; this.disposed++; }',
};

/** What a constructor is called with: one object, or each dependency in turn. */
const argumentsOf = ({ needs }, { destructures, readsOpts }) =>
  (destructures || readsOpts) && needs.length > 0 ? `{ ${needs.join(', ')} }` : needs.join(', ');

function classSource(service, style) {
  const opts = style.readsOpts && service.needs.length > 0;
  const fields = service.needs.map((name) => `this.${name} = ${opts ? 'opts.' : ''}${name};`);
  return `class ${className(service)} {
  constructor(${opts ? 'opts' : argumentsOf(service, style)}) { ${fields.join(' ')} }
  run() {} ${DISPOSERS[service.disposer] ?? ''}
}`;
}

/**
 * The text of a module that holds a distinct class for every service, in the style that a configuration asks for:
 * `destructures` or `readsOpts` for constructors that take one object, `symbols` for symbol keys, `factory` for the
 * source of a function beside each class, and `extra` for anything more.
 */
export function moduleSource(services, configuration) {
  const { symbols, factory, extra } = configuration;
  const key = (name) => (symbols ? `${name}Key` : `'${name}'`);
  const record = (service, index, source = factory?.(service, { key, services })) =>
    `{ ${JSON.stringify(service).slice(1, -1)}, index: ${index}, key: ${key(service.name)}, keys: [${service.needs.map(key)}], ` +
    `Class: ${className(service)}, factory: ${source ?? null} }`;
  const pool = argumentsOf(TRANSACTION_SERVICE, configuration);
  const begin = `async (${pool}) => new ${className(TRANSACTION_SERVICE)}(${pool})`;
  const names = [INPUT, TRANSACTION, ...services.map(({ name }) => name)];
  return [
    ...(symbols ? names.map((name) => `const ${key(name)} = Symbol('${name}');`) : []),
    ...[...services, TRANSACTION_SERVICE].map((service) => classSource(service, configuration)),
    extra?.(services) ?? '',
    `export const input = ${key(INPUT)};`,
    `export const transaction = ${record(TRANSACTION_SERVICE, -1, begin)};`,
    `export const beginWith = (${TRANSACTION_SERVICE.needs}) => () => transaction.factory(${pool});`,
    `export const services = [\n${services.map((service, index) => record(service, index)).join(',\n')}\n];`,
  ].join('\n');
}
